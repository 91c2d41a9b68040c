//! The supremal supervisor of a counted system, whichever method found it.

use std::collections::BTreeMap;

use fleetsup_automata::EventId;
use fleetsup_model::{Definition, Formula, Rules, Violation};
use fleetsup_relabel::Sizes;
use fleetsup_symbolic::Supremal;

pub(crate) struct Solution {
    pub(crate) rules: Rules,
    /// What each rule prevents; `None` stands for blocking.
    pub(crate) causes: BTreeMap<EventId, Vec<Option<Violation>>>,
    /// For each group, the sizes for which the rules are correct and maximally permissive.
    pub(crate) sizes: Vec<Sizes>,
    /// Present if a certificate is wanted.
    pub(crate) evidence: Option<Evidence>,
}

/// What a certificate rests on.
pub(crate) struct Evidence {
    /// They are numbered after the system's own.
    pub(crate) definitions: Vec<Definition>,
    /// With the ranges and the sizes of the groups, it is inductive.
    pub(crate) invariant: Formula,
    pub(crate) rank: Option<Formula>,
}

impl Solution {
    pub(crate) fn of_engine(
        supremal: &mut Supremal,
        sizes: Vec<Sizes>,
        with_evidence: bool,
    ) -> Result<Self, crate::Error> {
        let rules = supremal.rules()?;
        let mut causes = BTreeMap::new();
        for &event in rules.rules.keys() {
            let served: Vec<_> = supremal.serves(event)?.into_iter().map(Some).collect();
            causes.insert(event, if served.is_empty() { vec![None] } else { served });
        }
        let invariant = with_evidence.then(|| supremal.invariant()).transpose()?;
        let evidence = invariant.map(|(definitions, invariant)| Evidence {
            definitions,
            invariant,
            rank: None,
        });
        Ok(Self { rules, causes, sizes, evidence })
    }

    /// Replaces each formula.
    pub(crate) fn rewrite(&mut self, rewrite: impl Fn(&Formula) -> Formula) {
        let Rules { rules, definitions, initial, .. } = &mut self.rules;
        let mut formulas: Vec<&mut Formula> = rules.values_mut().chain(initial).collect();
        formulas.extend(definitions.iter_mut().map(|one| &mut one.value));
        if let Some(Evidence { definitions, invariant, .. }) = &mut self.evidence {
            formulas.extend(definitions.iter_mut().map(|one| &mut one.value).chain([invariant]));
        }
        formulas.into_iter().for_each(|formula| *formula = rewrite(formula));
    }
}
