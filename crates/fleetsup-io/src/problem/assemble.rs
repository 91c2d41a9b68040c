//! Joins the chosen components into a model, and places its faults in their files.

use fleetsup_relabel::{Group, Model, ModelError, Part};

use super::assembly::Assembly;
use super::loaded::Problem;
use super::warnings::emptiness;
use crate::diagnostic::listed;
use crate::{Component, Diagnostic, Error, LoadOptions, Role, limits};

impl Assembly {
    pub(super) fn into_problem(mut self, options: &LoadOptions) -> Result<Problem, Error> {
        self.settle_controllability(options);
        self.settle_observability(options);
        self.settle_absent_events(options);
        self.warn_of_false_handshakes();
        self.warn_of_spellings();
        let free = self.free_events();
        for part in &mut self.parts {
            self.errors.append(&mut part.faults);
            self.warnings.extend(emptiness(part));
        }
        let generator =
            |part: &Component| part.without_forbidden().unwrap_or_else(|| part.generator.clone());
        let model = Model::new(
            self.origin.as_ref().map_or("model", |(name, _)| name),
            self.with_role(Role::Template).filter_map(group).collect(),
            self.with_role(Role::Plant).map(generator).chain(free).collect(),
            &self.relabeling.iter().map(|(own, image, ..)| (own, image)).collect(),
            self.with_role(Role::Spec).map(generator).collect(),
        );
        let model = model.map_err(|faults| {
            let follows = |f: &&ModelError| f.nearest().is_some() || f.part() == Part::Model;
            let own = faults.iter().filter(|fault| !(self.is_partial && follows(fault)));
            own.take(limits::DIAGNOSTICS + 1).map(|fault| self.place(fault)).collect::<Vec<_>>()
        });
        self.errors.extend(model.as_ref().err().into_iter().flatten().cloned());
        Error::check(self.errors)?;
        Ok(Problem {
            model: model.expect("a fault is dropped only if the reader reported its cause"),
            warnings: self.warnings,
            used: self.parts.iter().map(|part| (part.name().to_owned(), part.role)).collect(),
            left_out: self.left_out,
        })
    }

    fn with_role(&self, role: Role) -> impl Iterator<Item = &Component> {
        self.parts.iter().filter(move |part| part.role == role)
    }

    fn place(&self, fault: &ModelError) -> Diagnostic {
        let mut message = fault.to_string();
        let part = match fault.part() {
            Part::Group(at) => self.with_role(Role::Template).nth(at),
            Part::Plant(at) => self.with_role(Role::Plant).nth(at),
            Part::Spec(at) => self.with_role(Role::Spec).nth(at),
            _ => None,
        };
        if let Some(part) = part {
            let error = part.error(fault.event(), message);
            if self.has_project && part.generator.nondeterminism().is_some() {
                return error.advising("to go on without it, pick the others with", "components");
            }
            return error;
        }
        let entry = self.relabeling.iter().find(|(own, ..)| fault.event().is_none_or(|e| e == own));
        if let (Part::Relabeling, Some((.., source, at))) = (fault.part(), entry) {
            return source.error(*at, message);
        }
        if !self.left_out.is_empty() {
            let names = listed(self.left_out.iter().map(|(name, _)| name));
            message += &format!("; left out were {names}");
        }
        match &self.origin {
            Some((_, source)) => Diagnostic::error(message).in_file(source.path()),
            None => Diagnostic::error(message),
        }
    }
}

fn group(template: &Component) -> Option<Group> {
    let size = template.fleet?;
    let group = Group::new(template.name(), size.agents, &template.generator);
    Some(group.with_parallel(size.parallel).with_subgroups(size.subgroups))
}
