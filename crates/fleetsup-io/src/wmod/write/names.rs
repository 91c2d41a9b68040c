//! Distinct names that Supremica's editor allows: letters, digits, `_` and `:`, and no digit first.

use fleetsup_expression::Expr;
use fleetsup_model::{Parts, Term};
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) struct Names {
    pub(super) events: Vec<String>,
    pub(super) components: Vec<String>,
    /// For a location, the name of its component.
    pub(super) variables: Vec<String>,
    /// For a location or an enumeration, the name of each value; else none.
    pub(super) values: Vec<Vec<String>>,
}

/// The names in use, each with the last number that made another of it.
#[derive(Default)]
struct Taken(FxHashMap<String, usize>);

impl Taken {
    /// The free name that is nearest to `wanted`. A dot becomes a colon, as ESCET writes it.
    fn near(&mut self, wanted: &str) -> String {
        let is_legal = |c: char| c.is_ascii_alphanumeric() || c == '_';
        let word = |part: &str| {
            Vec::from_iter(part.split(|c| !is_legal(c)).filter(|it| !it.is_empty())).join("_")
        };
        let mut stem = Vec::from_iter(wanted.split(['.', ':']).map(word)).join(":");
        if !stem.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') {
            stem.insert(0, '_');
        }
        let mut name = stem.clone();
        while self.0.contains_key(&name) {
            name = format!(
                "{stem}_{}",
                self.0.entry(stem.clone()).and_modify(|it| *it += 1).or_default()
            );
        }
        self.0.insert(name.clone(), 1);
        name
    }
}

impl Names {
    pub(super) fn new(parts: &Parts) -> Self {
        let mut taken = Taken::default();
        let events = parts.events.names().map(|name| taken.near(name)).collect();
        // Components, variables and their values all stand in guards.
        let mut taken = Taken::default();
        let locations: FxHashSet<_> =
            parts.components.iter().flat_map(|it| it.location).map(|id| id.index()).collect();
        let plain = parts
            .variables
            .iter()
            .enumerate()
            .map(|(at, it)| (!locations.contains(&at)).then(|| it.name()));
        let mut variables: Vec<String> =
            plain.map(|it| it.map(|it| taken.near(&it)).unwrap_or_default()).collect();
        let mut components = Vec::new();
        for component in &parts.components {
            let name = taken.near(&component.name);
            component.location.into_iter().for_each(|id| variables[id.index()].clone_from(&name));
            components.push(name);
        }
        let (numbers, mut known) = (numbers(parts), FxHashMap::default());
        let mut values = vec![Vec::new(); parts.variables.len()];
        for (at, variable) in parts.variables.iter().enumerate() {
            if !locations.contains(&at) && (variable.labels.is_empty() || numbers.contains(&at)) {
                continue;
            }
            let mut uses: FxHashMap<String, usize> = FxHashMap::default();
            for (slot, value) in (variable.least..=variable.greatest).enumerate() {
                let label = variable.labels.get(slot).cloned().unwrap_or_else(|| value.to_string());
                let nth = *uses.entry(label.clone()).and_modify(|it| *it += 1).or_default();
                values[at].push(
                    known.entry((label, nth)).or_insert_with_key(|it| taken.near(&it.0)).clone(),
                );
            }
        }
        Self { events, components, variables, values }
    }
}

/// The positions of the variables that are assigned more than a value of theirs or their own, and so
/// cannot be enumerations.
fn numbers(parts: &Parts) -> FxHashSet<usize> {
    let updates = parts.components.iter().flat_map(|it| &it.edges).flat_map(|edge| &edge.updates);
    let computed = updates.filter(|(id, value)| match *value {
        Expr::Int(value) => {
            !(parts.variable(*id).least..=parts.variable(*id).greatest).contains(&value)
        }
        Expr::Name(Term::Variable(other)) => other != *id,
        _ => true,
    });
    computed.map(|(id, _)| id.index()).collect()
}
