//! The options of loading.

use crate::file::Neighbours;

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
    /// Values that replace those of the file's constants. Of two for one name, the last counts.
    pub constants: Vec<(String, i64)>,
}

/// What a reader is given beside its file.
#[derive(Clone, Copy)]
pub(crate) struct Reading<'a> {
    pub(crate) neighbours: Neighbours,
    pub(crate) options: &'a LoadOptions,
}

impl Reading<'_> {
    /// The value that the user gives to the constant `name`.
    pub(crate) fn constant(self, name: &str) -> Option<i64> {
        self.options.constants.iter().rfind(|(given, _)| given == name).map(|&(_, value)| value)
    }
}
