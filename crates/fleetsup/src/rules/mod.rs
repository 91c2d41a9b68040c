//! Supervisors as rules.
