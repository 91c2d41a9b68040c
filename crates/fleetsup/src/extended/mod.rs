//! Supervisors as tables for models with counters and variables.
