//! Inclusion and equality of languages, with shortest witnesses.

use crate::internal::BreadthFirst;
use crate::{Budget, EventId, Generator, LimitError};

/// A string that one generator has and another lacks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Difference {
    trace: Vec<String>,
    marking: bool,
}

impl Difference {
    /// The names of its events.
    pub fn trace(&self) -> &[String] {
        &self.trace
    }

    /// Whether both can run the string, and differ only in marking it.
    pub fn is_in_marking(&self) -> bool {
        self.marking
    }
}

/// A shortest string of L(`a`) outside L(`b`), or of Lm(`a`) outside Lm(`b`); `None` if both
/// languages of `a` are included in those of `b`. To compare marked languages only, trim first.
///
/// Events are matched by name, and one outside the alphabet of `b` is in no string of `b`.
///
/// # Errors
/// If the search outgrows `budget`.
pub fn excess(
    a: &Generator,
    b: &Generator,
    budget: &Budget,
) -> Result<Option<Difference>, LimitError> {
    let b = b.deterministic(budget)?;
    let in_b: Vec<Option<EventId>> = a.alphabet().names().map(|n| b.alphabet().id(n)).collect();
    // `None` on the right: `b` could not follow.
    let mut pairs = BreadthFirst::new(a.initial_states().iter().map(|&start| (start, b.initial())));
    while let Some((_, (left, right))) = pairs.advance() {
        budget.check(pairs.states().len(), pairs.states().len() * 64)?;
        let Some(right) = right.filter(|&right| b.is_marked(right) || !a.is_marked(left)) else {
            let trace = a.alphabet().spell(&pairs.trace());
            return Ok(Some(Difference { trace, marking: right.is_some() }));
        };
        for t in a.row(left) {
            let follows = in_b[t.event().index()].and_then(|event| b.step(right, event));
            pairs.reach(t.event(), (t.target(), follows));
        }
    }
    Ok(None)
}

/// A shortest string on which `a` and `b` disagree, in either direction; `None` if their closed
/// languages are equal and so are their marked ones.
///
/// # Errors
/// If the search outgrows `budget`.
pub fn difference(
    a: &Generator,
    b: &Generator,
    budget: &Budget,
) -> Result<Option<Difference>, LimitError> {
    let both = [excess(a, b, budget)?, excess(b, a, budget)?];
    Ok(both.into_iter().flatten().min_by_key(|found| found.trace.len()))
}
