//! Relabeling maps R, applied to generators in both directions.

use fleetsup_automata::{Alphabet, EventId, Generator};
use indexmap::IndexMap;

/// A map R from agents' events to template events. An event that it does not list maps to itself.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Relabeling {
    images: IndexMap<String, String>,
}

impl Relabeling {
    /// R(`event`), if the map lists it.
    pub fn get(&self, event: &str) -> Option<&str> {
        self.images.get(event).map(String::as_str)
    }

    /// Each listed event with its image, in the order given.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.images.iter().map(|(event, image)| (event.as_str(), image.as_str()))
    }

    /// R(G): the same states with every event replaced by its image, which generates R(L(G)) and
    /// R(Lm(G)). It may be nondeterministic. An image takes the attributes of its first event.
    pub fn apply(&self, generator: &Generator) -> Generator {
        rename(generator, |event| vec![self.get(event).unwrap_or(event).to_owned()])
    }

    /// R⁻¹(H): the same states with every event replaced by all that map to it, which generates
    /// R⁻¹(L(H)) and R⁻¹(Lm(H)). An event that is no listed image stays.
    pub fn invert(&self, generator: &Generator) -> Generator {
        self.inverse()(generator)
    }

    /// [`invert`](Self::invert), for many generators.
    pub(crate) fn inverse(&self) -> impl Fn(&Generator) -> Generator {
        let mut preimages: IndexMap<&str, Vec<String>> = IndexMap::new();
        for (event, image) in self.iter() {
            preimages.entry(image).or_default().push(event.to_owned());
        }
        move |generator| {
            rename(generator, |image| {
                preimages.get(image).cloned().unwrap_or_else(|| vec![image.to_owned()])
            })
        }
    }
}

impl<A: Into<String>, B: Into<String>> FromIterator<(A, B)> for Relabeling {
    fn from_iter<I: IntoIterator<Item = (A, B)>>(pairs: I) -> Self {
        Self {
            images: pairs.into_iter().map(|(event, image)| (event.into(), image.into())).collect(),
        }
    }
}

/// Replaces each event by those that `names` gives for it, which inherit its attributes.
pub(crate) fn rename(generator: &Generator, names: impl Fn(&str) -> Vec<String>) -> Generator {
    let old = generator.alphabet();
    let mut alphabet = Alphabet::new();
    let mut inherit = |name: &str, from: EventId| insert_like(&mut alphabet, name, old, from);
    let images: Vec<Vec<EventId>> = (old.ids())
        .map(|event| names(old.name(event)).iter().map(|name| inherit(name, event)).collect())
        .collect();
    generator.substitute(alphabet, &images)
}

/// The event `name`, which if it is new gets the attributes that `event` has in `source`.
pub(crate) fn insert_like(
    alphabet: &mut Alphabet,
    name: &str,
    source: &Alphabet,
    event: EventId,
) -> EventId {
    alphabet.id(name).unwrap_or_else(|| {
        let new = alphabet.insert(name, source.is_controllable(event));
        alphabet.set_observable(new, source.is_observable(event));
        new
    })
}
