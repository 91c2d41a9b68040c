//! From a supervisor to runs, programs and pages.
