//! The files of a result.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use fleetsup_automata::{Budget, Generator};
use fleetsup_io::{FileStems, Format, Role, Written, write_all};

use crate::{Error, Local, Synthesis};

/// The options of [`Synthesis::save`]. Start from the default and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SaveOptions {
    /// The format; JSON by default.
    pub format: Format,
    /// Writes the agents' own events in place of template events: the paper's SSUP and SLOC. The
    /// files then hold for the fleet at hand only.
    pub over_agents: bool,
    /// The limits on rewriting over agents' events.
    pub budget: Budget,
}

impl Default for SaveOptions {
    fn default() -> Self {
        Self { format: Format::Json, over_agents: false, budget: Budget::default() }
    }
}

impl Synthesis {
    /// Writes `supervisor.EXT` into `folder`, with `local/GROUP.EXT`, `reduced.EXT` and
    /// `folded/SPEC.EXT` where there are such. No file is replaced until all are complete.
    ///
    /// # Errors
    /// If there is no supervisor, a file cannot be written, or the budget runs out.
    #[tracing::instrument(skip_all)]
    pub fn save(&self, folder: impl AsRef<Path>, options: &SaveOptions) -> Result<Written, Error> {
        let none = || Error::Input("there is no supervisor to write".to_owned());
        let solution = self.solution().ok_or_else(none)?;
        if options.over_agents {
            self.require_agents()?;
        }
        let path =
            |stem: &Path| folder.as_ref().join(stem).with_extension(options.format.extension());

        let mut named = vec![(PathBuf::from("supervisor"), solution.supervisor())];
        named.extend(self.reduced().map(|reduced| ("reduced".into(), reduced)));
        named.extend(by_name("local", self.local().iter().map(Local::generator)));
        let mut files = Vec::new();
        for (stem, generator) in named {
            let generator = match options.over_agents {
                true => Cow::Owned(solution.fleet().over_agents(generator, &options.budget)?),
                false => Cow::Borrowed(generator),
            };
            files.push((path(&stem), generator));
        }
        let mut folded = Cow::Borrowed(self.folded());
        if options.over_agents && !folded.is_empty() {
            let groups = solution.fleet().groups().iter();
            folded = groups.flat_map(|g| (1..=g.agents()).flat_map(|j| g.agent_specs(j))).collect();
        }
        let folded = by_name("folded", folded.iter());
        files.extend(folded.map(|(stem, spec)| (path(&stem), Cow::Borrowed(spec))));

        let files: Vec<_> = files.iter().map(|(path, generator)| (path, &**generator)).collect();
        Ok(write_all(&files, Role::Supervisor, options.format)?)
    }
}

fn by_name<'a>(
    folder: &str,
    generators: impl Iterator<Item = &'a Generator>,
) -> impl Iterator<Item = (PathBuf, &'a Generator)> {
    let (folder, mut stems) = (PathBuf::from(folder), FileStems::new());
    generators.map(move |generator| (folder.join(stems.unique(generator.name())), generator))
}
