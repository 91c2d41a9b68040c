//! Supremal supervisors by decision diagrams.
