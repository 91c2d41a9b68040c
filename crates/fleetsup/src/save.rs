//! The files of a result.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use fleetsup_automata::{Budget, Generator};
use fleetsup_io::{FileStems, Format, Role, Written, write_all};
use rustc_hash::FxHashSet;

use crate::{Error, Local, Modular, Module, Synthesis};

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
        let mut named = vec![(PathBuf::from("supervisor"), solution.supervisor())];
        named.extend(self.reduced().map(|reduced| ("reduced".into(), reduced)));
        named.extend(by_name("local", self.local().iter().map(Local::generator)));
        let counts = self.unfolding.as_ref().filter(|it| !it.unfolded.counted_exactly().is_empty());
        let mut files = options.spelled(named, |generator, budget| match counts {
            Some(unfolding) => Ok(unfolding.counted.over_agents(generator, budget)?),
            None => Ok(solution.fleet().over_agents(generator, budget)?),
        })?;
        let mut folded = Cow::Borrowed(self.folded());
        if options.over_agents && !folded.is_empty() {
            let groups = solution.fleet().groups().iter();
            folded = groups.flat_map(|g| (1..=g.agents()).flat_map(|j| g.agent_specs(j))).collect();
        }
        let folded = by_name("folded", folded.iter());
        files.extend(folded.map(|(stem, spec)| (stem, Cow::Borrowed(spec))));
        write(folder.as_ref(), files, options.format)
    }
}

impl Modular {
    /// Writes `modular/SPEC.EXT` into `folder`, with `reduced/SPEC.EXT` and `local/GROUP.EXT` where
    /// there are such. No file is replaced until all are complete.
    ///
    /// # Errors
    /// If a file cannot be written, or the budget runs out.
    pub fn save(&self, folder: impl AsRef<Path>, options: &SaveOptions) -> Result<Written, Error> {
        let named = by_name("modular", self.modules().iter().map(Module::supervisor))
            .chain(by_name("reduced", self.modules().iter().filter_map(Module::reduced)))
            .chain(by_name("local", self.local().iter().map(Local::generator)));
        let counts = self.unfolding.as_ref().filter(|it| !it.unfolded.counted_exactly().is_empty());
        let files = options.spelled(named, |one, budget| match counts {
            Some(unfolding) => Ok(unfolding.counted.over_agents(one, budget)?),
            None => Ok(self.fleet.over_agents(one, budget)?),
        })?;
        write(folder.as_ref(), files, options.format)
    }
}

type Files<'a> = Vec<(PathBuf, Cow<'a, Generator>)>;

impl SaveOptions {
    /// Each generator over the events that these options ask for.
    fn spelled<'a>(
        &self,
        named: impl IntoIterator<Item = (PathBuf, &'a Generator)>,
        over_agents: impl Fn(&Generator, &Budget) -> Result<Generator, Error>,
    ) -> Result<Files<'a>, Error> {
        self.budget.enter("writing");
        let spell = |(stem, generator)| match self.over_agents {
            true => Ok((stem, Cow::Owned(over_agents(generator, &self.budget)?))),
            false => Ok((stem, Cow::Borrowed(generator))),
        };
        named.into_iter().map(spell).collect()
    }
}

fn write(folder: &Path, files: Files<'_>, format: Format) -> Result<Written, Error> {
    let path = |stem| folder.join(stem).with_extension(format.extension());
    let files: Vec<_> = files.iter().map(|(stem, generator)| (path(stem), &**generator)).collect();
    Ok(write_all(&files, Role::Supervisor, format)?)
}

/// The files that lie where results are saved in `folder`, and are not among those `written`. They
/// are from an earlier run, and could be taken for part of this one.
pub fn leftovers(folder: impl AsRef<Path>, written: &[PathBuf]) -> Vec<PathBuf> {
    let entries =
        |folder: &Path| folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    let is_result = |path: &PathBuf| {
        let names = ["supervisor", "reduced", "local", "folded", "modular"];
        path.file_stem().is_some_and(|stem| names.iter().any(|name| stem == *name))
    };
    let written: FxHashSet<&PathBuf> = written.iter().collect();
    let mut files: Vec<PathBuf> = (entries(folder.as_ref()).filter(is_result))
        .flat_map(|path| entries(&path).chain([path.clone()]).collect::<Vec<_>>())
        .filter(|file| file.is_file() && Format::from_path(file).is_some())
        .filter(|file| !written.contains(file))
        .collect();
    files.sort();
    files
}

fn by_name<'a>(
    folder: &str,
    generators: impl Iterator<Item = &'a Generator>,
) -> impl Iterator<Item = (PathBuf, &'a Generator)> {
    let (folder, mut stems) = (PathBuf::from(folder), FileStems::new());
    generators.map(move |generator| (folder.join(stems.unique(generator.name())), generator))
}
