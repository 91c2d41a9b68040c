//! Reads and writes models in CIF.
