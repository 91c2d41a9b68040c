//! From a system to automata.
