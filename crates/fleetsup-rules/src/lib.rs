//! Supervisors as short rules, proved for every fleet.
