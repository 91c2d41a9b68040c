//! Forbids the move beyond k, where no k is found that loses nothing.

use fleetsup_automata::LimitError;

use super::cutoff::{Found, Overflow, Unbounded};
use super::pools::CHOICES;
use super::solver::Solver;
use crate::Solution;
use crate::counted::{Abstraction, Cap};

impl Solver<'_> {
    /// Bounds on the `likeliest` pools, which may have been `unbounded`, and then on the narrowest.
    pub(super) fn bounded(
        &self,
        likeliest: &[Abstraction],
        unbounded: Option<&Unbounded>,
    ) -> Result<Option<Box<Solution>>, LimitError> {
        let mut abstraction = likeliest.to_vec();
        unbounded.inspect(|unbounded| self.bound(&mut abstraction, unbounded));
        let narrowest = self.abstraction(CHOICES);
        match self.adjust_bounds(abstraction)? {
            None if narrowest != likeliest => self.adjust_bounds(narrowest),
            solution => Ok(solution),
        }
    }

    /// Changes the caps until the supervisor is proved, or none changes.
    ///
    /// This ends: a cutoff only ever becomes a bound, and a bound only moves towards the size of its
    /// group, where it stays.
    fn adjust_bounds(
        &self,
        mut groups: Vec<Abstraction>,
    ) -> Result<Option<Box<Solution>>, LimitError> {
        loop {
            let before = groups.clone();
            match self.find_k(&groups)? {
                Found::Unbounded(unbounded) => self.bound(&mut groups, &unbounded),
                // The task may need more agents at once.
                Found::Empty(_) => {
                    for (one, group) in groups.iter_mut().zip(self.groups()) {
                        if let (None, None, Cap::Bound(k)) = (one.agents, group.parallel(), one.cap)
                        {
                            one.cap = Cap::Bound(k.saturating_mul(4).min(group.agents()));
                        }
                    }
                }
                Found::Supervisor(supervisor) => {
                    let peaks = match self.prove(&groups, *supervisor)? {
                        Ok(solution) => return Ok(Some(solution)),
                        Err(peaks) => peaks,
                    };
                    // The supervisor may rely on more agents than the fleet at hand has.
                    for ((one, group), peak) in groups.iter_mut().zip(self.groups()).zip(peaks) {
                        if one.agents.is_none() && group.agents() <= peak {
                            one.cap = Cap::Bound(group.agents());
                        }
                    }
                }
            }
            if groups == before {
                return Ok(None);
            }
        }
    }

    /// Bounds each group that overflows: at its size if the search got that far, else where the
    /// supervisor is still small.
    fn bound(&self, groups: &mut [Abstraction], unbounded: &Unbounded) {
        self.stop.set(Some(unbounded.stop));
        for &Overflow { group, tried, small } in &unbounded.overflows {
            let agents = self.groups()[group].agents();
            groups[group].cap = Cap::Bound(if agents <= tried { agents } else { small });
        }
    }
}
