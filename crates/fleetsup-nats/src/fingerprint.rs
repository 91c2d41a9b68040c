//! A digest of everything that the agents of one stream must agree on.

use std::collections::HashMap;

use fleetsup_automata::Generator;
use fleetsup_runtime::Deployment;
use ring::digest::{Context, SHA256};

/// The SHA-256 digest, in hexadecimal, of the starting fleet, the specifications, the controllers
/// and the sizes for which they are proved. How a controller numbers its states and events does
/// not matter, so controllers keep it when they are stored and read back.
pub fn fingerprint(deployment: &Deployment) -> String {
    let (fleet, mut digest) = (deployment.fleet(), Digest(Context::new(&SHA256)));
    if deployment.has_rules() {
        digest.text(&deployment.program().to_string());
        let claims = deployment.correct_for().iter();
        claims.for_each(|(group, sizes)| digest.text(&format!("{group} {sizes}")));
        return hexadecimal(digest.0.finish().as_ref());
    }
    digest.number(fleet.groups().len() as u64);
    for group in fleet.groups() {
        digest.number(group.agents().into());
        digest.text(&group.agent_name(1));
        digest.text(
            &deployment.correct_for().get(group.name()).map_or_else(String::new, |sizes| {
                format!("{} {}", sizes.least(), sizes.greatest().unwrap_or(u32::MAX))
            }),
        );
        digest.generators([group.template()], true);
        digest.generators(group.members(), true);
        // Controllers name the template's states in split events.
        group.moves().iter().for_each(|step| digest.text(step.label()));
    }
    digest.generators(fleet.plants(), true);
    digest.generators(fleet.specs(), true);
    digest.generators(deployment.controllers(), false);
    hexadecimal(digest.0.finish().as_ref())
}

pub(crate) fn hexadecimal(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Each list and text follows its length, so no two inputs run together.
struct Digest(Context);

impl Digest {
    fn number(&mut self, number: u64) {
        self.0.update(&number.to_le_bytes());
    }

    fn text(&mut self, text: &str) {
        self.number(text.len() as u64);
        self.0.update(text.as_bytes());
    }

    /// Marking and controllability count only `in_model`: controllers run without them.
    fn generators<'a>(&mut self, all: impl IntoIterator<Item = &'a Generator>, in_model: bool) {
        let all: Vec<&Generator> = all.into_iter().collect();
        self.number(all.len() as u64);
        all.into_iter().for_each(|generator| self.generator(generator, in_model));
    }

    /// Numbers the states breadth first, taking events in the order of their names.
    fn generator(&mut self, generator: &Generator, in_model: bool) {
        let alphabet = generator.alphabet();
        let mut events: Vec<_> = alphabet.ids().collect();
        events.sort_by_key(|&event| alphabet.name(event));
        self.text(generator.name());
        self.number(events.len() as u64);
        for &event in &events {
            self.text(alphabet.name(event));
            self.number((in_model && alphabet.is_controllable(event)).into());
        }
        let mut order = Vec::from_iter(generator.initial());
        let mut numbers: HashMap<_, usize> = order.iter().map(|&state| (state, 0)).collect();
        let mut next = 0;
        while let Some(&state) = order.get(next) {
            self.number((in_model && generator.is_marked(state)).into());
            for &event in &events {
                self.number(generator.targets(state, event).count() as u64);
                for target in generator.targets(state, event) {
                    let number = *numbers.entry(target).or_insert_with(|| {
                        order.push(target);
                        order.len() - 1
                    });
                    self.number(number as u64);
                }
            }
            next += 1;
        }
    }
}
