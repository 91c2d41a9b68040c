//! The options of loading.

/// What the user adds to the files of a problem.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LoadOptions {
    /// The names of the components to use. If empty, all but supervisors and properties are used.
    /// A supervisor or a property that is named here serves as a specification.
    pub components: Vec<String>,
    /// Events that are controllable whatever the files say; `group.event` for a group's.
    pub controllable: Vec<String>,
    /// Treats unobservable events as observable, instead of refusing them.
    pub all_observable: bool,
    /// A specification in a TCT file disables the plants' events that it lacks, as in TCT's `supcon`.
    pub disable_absent: bool,
}
