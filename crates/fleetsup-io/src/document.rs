//! What one file holds.

use std::sync::Arc;

use fleetsup_automata::Generator;
use fleetsup_model::System;
use fleetsup_relabel::Relabeling;

use crate::diagnostic::listed;
use crate::source::Source;
use crate::{Component, Diagnostic, Error, Format, Role};

/// The automata of one file, as they stand there: not yet checked to form a control problem.
/// A file with variables holds a [`system`](Self::system) in their place.
#[derive(Clone, Debug)]
pub struct Document {
    pub(crate) format: Format,
    pub(crate) name: String,
    pub(crate) components: Vec<Component>,
    pub(crate) system: Option<System>,
    /// What the reader of `system` left out of it.
    pub(crate) left_out: Vec<(String, Role)>,
    /// The names of the constants that may be set.
    pub(crate) constants: Vec<String>,
    pub(crate) warnings: Vec<Diagnostic>,
    /// Faults that reading went past. No document that has any is handed out.
    pub(crate) errors: Vec<Diagnostic>,
    /// Whether those faults cost the document some of its events.
    pub(crate) is_partial: bool,
    /// Whether the file is a model in RON or JSON, and not a lone automaton.
    pub(crate) is_model: bool,
    pub(crate) relabeling: Relabeling,
    /// Where each entry of `relabeling` stands.
    pub(crate) relabeling_at: Vec<usize>,
    pub(crate) source: Arc<Source>,
}

impl Document {
    pub(crate) fn new(source: &Arc<Source>, format: Format, components: Vec<Component>) -> Self {
        Self {
            format,
            name: source.stem(),
            components,
            system: None,
            left_out: Vec::new(),
            constants: Vec::new(),
            warnings: Vec::new(),
            errors: Vec::new(),
            is_partial: false,
            is_model: false,
            relabeling: Relabeling::default(),
            relabeling_at: Vec::new(),
            source: source.clone(),
        }
    }

    pub(crate) fn of_system(source: &Arc<Source>, format: Format, system: System) -> Self {
        let document = Self::new(source, format, Vec::new()).named(&system.name);
        Self { system: Some(system), is_model: true, ..document }
    }

    /// Refuses a system, where its lack of components would pass for an empty file.
    pub(crate) fn of_automata(self) -> Result<Self, Error> {
        if self.system.is_none() {
            return Ok(self);
        }
        let message = "the file is a whole model with variables, counters or conditions, but \
                       plain automata are needed here";
        Err(Error::in_file(self.source.path(), message))
    }

    /// Takes the name that the file gives itself, if it gives one.
    pub(crate) fn named(self, name: &str) -> Self {
        if name.is_empty() || name == "Untitled" {
            self
        } else {
            Self { name: name.replace(char::is_control, " "), ..self }
        }
    }

    /// The format that the content showed.
    pub fn format(&self) -> Format {
        self.format
    }

    /// The name of the model or project, or else the stem of the file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The automata in file order.
    pub fn components(&self) -> &[Component] {
        &self.components
    }

    /// The model, if automata alone cannot hold it. Then there are no
    /// [`components`](Self::components).
    pub fn system(&self) -> Option<&System> {
        self.system.as_ref()
    }

    /// What was assumed in reading, and what is wrong with components that could still be counted.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The stored supervisors, which run together: the only automaton of the file, or else all
    /// that it calls supervisors. Forbidden states become unmarked dead ends.
    ///
    /// # Errors
    /// If there is no such automaton, or one is ill-formed.
    pub fn into_supervisors(self) -> Result<Vec<Generator>, Error> {
        let supervisors = || self.components.iter().filter(|c| c.role == Role::Supervisor);
        if supervisors().count() < 2 {
            return Ok(vec![self.into_generator()?]);
        }
        Error::check(supervisors().flat_map(|c| c.faults.clone()).collect())?;
        let plain = |c: &Component| c.without_forbidden().unwrap_or_else(|| c.generator.clone());
        Ok(supervisors().map(plain).collect())
    }

    /// The stored supervisor or controller: the only automaton of the file, or else its only
    /// supervisor. Forbidden states become unmarked dead ends.
    ///
    /// # Errors
    /// If there is no such automaton, or it is ill-formed.
    pub fn into_generator(mut self) -> Result<Generator, Error> {
        self = self.of_automata()?;
        let refuse = |message: &str| Err(Error::in_file(self.source.path(), message));
        let names = listed(self.components.iter().map(Component::name));
        if self.components.len() > 1 {
            self.components.retain(|component| component.role == Role::Supervisor);
        }
        match <[Component; 1]>::try_from(self.components) {
            Ok([only]) if only.fleet.is_some() => refuse("the file is a model, not an automaton"),
            Ok([only]) => {
                Error::check(only.faults.clone())?;
                Ok(only.without_forbidden().unwrap_or(only.generator))
            }
            Err(_) if names.is_empty() => refuse("the file holds no automaton"),
            Err(_) => refuse(&format!("one automaton is needed, but the file holds {names}")),
        }
    }
}
