//! From groups of agents to plain variables, and from automata to a system.
