//! Verifies stored controllers against a system's automata.

use fleetsup_automata::{Alphabet, Generator};
use fleetsup_model::System;
use fleetsup_synthesis::Verification;
use rustc_hash::FxHashMap;

use crate::unfolding::Unfolding;
use crate::{Controllers, Error, Grouping, Options};

pub(crate) fn verify(
    system: &System,
    controllers: Controllers<'_>,
    options: &Options,
) -> Result<(Verification, Grouping), Error> {
    let (Controllers::Supervisors(given) | Controllers::Local(given)) = controllers;
    let mut events = given.iter().flat_map(|one| one.alphabet().names());
    let apart = events.any(|event| system.find_agent_event(event).is_some());
    let (unfolding, rest) = Unfolding::new(system, apart, options)?;
    let unfolded = &unfolding.unfolded;
    let cases = (!unfolded.is_spelled_out()).then(|| unfolding.cases());
    let split = cases.map(|cases| Vec::from_iter(given.iter().map(|one| split(one, &cases))));
    let controllers = match (controllers, &split) {
        (_, None) => controllers,
        (Controllers::Supervisors(_), Some(split)) => Controllers::Supervisors(split),
        (Controllers::Local(_), Some(split)) => Controllers::Local(split),
    };
    let (mut found, grouping) = crate::verify(unfolded.model(), controllers, &rest)?;
    found.reword(&unfolding);
    let has_found_groups = unfolded.is_spelled_out() && unfolded.model().plants().len() > 1;
    Ok((found, if has_found_groups { grouping } else { grouping.shown_as(unfolded.outline()) }))
}

impl Unfolding {
    /// For each written event that is no group's template event, the automata's events for it.
    fn cases(&self) -> FxHashMap<&str, Vec<&str>> {
        let (written, model) = (self.counted.written(), self.unfolded.model());
        let mut cases: FxHashMap<&str, Vec<&str>> =
            written.events.names().map(|name| (name, Vec::new())).collect();
        for name in model.plants().iter().flat_map(|plant| plant.alphabet().names()) {
            let origin = match self.counted.system().events.id(name) {
                Some(event) => Some(self.counted.origin(event).0),
                None => written.events.id(name).or_else(|| Some(written.find_agent_event(name)?.0)),
            };
            origin
                .into_iter()
                .for_each(|event| cases.entry(written.events.name(event)).or_default().push(name));
        }
        for name in model.groups().iter().flat_map(|group| group.template().alphabet().names()) {
            cases.remove(name);
        }
        cases
    }
}

/// `controller` with each written event replaced by those of its cases that it does not name.
fn split(controller: &Generator, cases: &FxHashMap<&str, Vec<&str>>) -> Generator {
    let (own, mut alphabet) = (controller.alphabet(), Alphabet::new());
    let image = |event| {
        let name = own.name(event);
        let all = cases.get(name).map_or(std::slice::from_ref(&name), Vec::as_slice).iter();
        let unnamed = all.filter(|&&case| case == name || own.id(case).is_none());
        unnamed.map(|case| alphabet.insert(case, own.is_controllable(event))).collect()
    };
    let images: Vec<Vec<_>> = own.ids().map(image).collect();
    controller.substitute(alphabet, &images)
}
