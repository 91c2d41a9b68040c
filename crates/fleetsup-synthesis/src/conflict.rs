//! Whether supervisors that were made one by one can block each other, and which of them do.

use fleetsup_automata::{Budget, Generator, LimitError};
use fleetsup_relabel::{Fleet, Group};

use crate::centralized::whole_product;
use crate::check::{after, listed};
use crate::counted::Counted;
use crate::engine::Role;
use crate::error::attempt;
use crate::symbolic::{Product, first_failure, plain};
use crate::{Check, Error, Wording};

/// Up to so many states are listed, which is quicker than setting up decision diagrams.
const FEW_STATES: usize = 20_000;
/// Decision diagrams tell agents apart, so counted ones are listed for longer.
const MANY_STATES: usize = 5_000_000;
/// Up to so many supervisors, every smaller set is tried.
const MOST_TRIED_IN_FULL: usize = 6;

/// The check `nonconflicting`: whether the plant of `fleet` under all of `supervisors` can always
/// reach a marked state. If not, the check has a shortest witness, and comes with the names of as
/// few supervisors as were found to block together. The search for those ends early at a limit.
///
/// The supervisors are deterministic, and over the events of `fleet`. Traces are put in `words`, if
/// the fleet was unfolded from another model.
///
/// # Errors
/// If the check itself outgrows `budget`.
#[tracing::instrument(skip_all)]
pub fn nonconflicting(
    fleet: &Fleet,
    supervisors: &[&Generator],
    words: Option<&dyn Wording>,
    budget: &Budget,
) -> Result<(Check, Vec<String>), Error> {
    const NAME: &str = "nonconflicting";
    budget.enter("looking for a conflict");
    let search = Search { counted: Counted::new(fleet), supervisors, budget };
    let all: Vec<usize> = (0..supervisors.len()).collect();
    let Some(mut trace) = search.blocking(&all, true)? else {
        return Ok((Check::passed(NAME, "a marked state can always be reached"), Vec::new()));
    };
    let mut fewest = (all, trace.clone());
    // Those that have least to do with the witness are the first to be dropped.
    let alphabets = |at: usize| supervisors[at].alphabet();
    fewest
        .0
        .sort_by_cached_key(|&at| trace.iter().filter(|it| alphabets(at).id(it).is_some()).count());
    if let Err(Error::Limit(LimitError::Interrupted)) = search.narrow(&mut fewest) {
        return Err(LimitError::Interrupted.into());
    }
    fewest.0.sort_unstable();
    if let Some(words) = words {
        [&mut trace, &mut fewest.1].into_iter().for_each(|trace| _ = words.witness(trace, true));
    }
    let names: Vec<String> = fewest.0.iter().map(|&at| supervisors[at].name().to_owned()).collect();
    let culprits = match names.len() {
        0 => "the plant blocks by itself".to_owned(),
        1 => format!("the supervisor of {} blocks with the plant", listed(&names)),
        _ => format!("the supervisors of {} block together", listed(&names)),
    };
    let place = if fewest.1 == trace { String::new() } else { format!(", {}", after(&fewest.1)) };
    let detail = format!("{}, no marked state can be reached; {culprits}{place}", after(&trace));
    Ok((Check::failed(NAME, detail, Some(trace)), names))
}

/// The positions of supervisors that block together, and a shortest trace to where they do.
type Conflict = (Vec<usize>, Vec<String>);

struct Search<'a> {
    counted: Counted<'a>,
    supervisors: &'a [&'a Generator],
    budget: &'a Budget,
}

impl Search<'_> {
    /// A shortest trace after which the plant blocks under the `chosen` supervisors. Unless the
    /// answer `is_needed`, a large product of counted groups is taken not to block.
    fn blocking(&self, chosen: &[usize], is_needed: bool) -> Result<Option<Vec<String>>, Error> {
        let (counted, fleet) = (&self.counted, self.counted.fleet);
        let chosen: Vec<&Generator> = chosen.iter().map(|&at| self.supervisors[at]).collect();
        let split: Vec<Generator> = chosen.iter().map(|one| fleet.split(one)).collect();
        let mut system = counted.plant(&counted.exactly(Group::agents));
        split.iter().for_each(|supervisor| system.add(Role::Plant, supervisor));
        let has_groups = !fleet.groups().is_empty();
        // Separate agents cannot be made of plants that tell which state an agent moves from.
        let mut events = fleet.plants().iter().flat_map(|plant| plant.alphabet().names());
        let must_list = is_needed && events.any(|event| fleet.unsplit(event) != event);
        let states = if has_groups && is_needed { MANY_STATES } else { FEW_STATES };
        let listed = match must_list {
            true => Some(whole_product(&system, self.budget)?),
            false => attempt(self.budget, states, |budget| whole_product(&system, budget))?,
        };
        if let Some(product) = listed {
            let trace = product.initial().map_or(Some(Vec::new()), |_| product.blocking_path());
            return Ok(trace.map(|trace| counted.on_agents(&trace)));
        }
        if has_groups && !is_needed {
            return Ok(None);
        }
        let parts = Product::new(fleet, &chosen, self.budget)?.closed_loop().into_iter();
        let parts = parts.map(|part| plain(part, self.budget)).collect::<Result<_, _>>()?;
        Ok(first_failure(parts, Vec::new(), false, self.budget)?.map(|failure| failure.trace))
    }

    /// Shrinks a set of supervisors that block within `longest` events. Dropping one can end a conflict
    /// or begin another, so every set that is kept has been seen to block.
    fn shrink(&self, fewest: &mut Conflict, longest: usize) -> Result<(), Error> {
        let mut run = fewest.0.len();
        while run > 0 {
            let (before, mut start) = (fewest.0.len(), 0);
            while start < fewest.0.len() {
                let mut rest = fewest.0.clone();
                rest.drain(start..rest.len().min(start + run));
                match self.blocking(&rest, false)?.filter(|trace| trace.len() <= longest) {
                    Some(trace) => *fewest = (rest, trace),
                    None => start += run,
                }
            }
            run = if run == 1 && fewest.0.len() < before { 1 } else { run / 2 };
        }
        Ok(())
    }

    /// Prefers supervisors that block as soon as all of them do, unless fewer block later.
    fn narrow(&self, fewest: &mut Conflict) -> Result<(), Error> {
        let mut later = fewest.clone();
        self.shrink(fewest, later.1.len())?;
        self.shrink(fewest, usize::MAX)?;
        if fewest.0.len() > 2 {
            self.shrink(&mut later, usize::MAX)?;
            if later.0.len() < fewest.0.len() {
                *fewest = later;
            }
        }
        let all = self.supervisors.len();
        let pool = if all <= MOST_TRIED_IN_FULL { (0..all).collect() } else { fewest.0.clone() };
        if pool.len() > MOST_TRIED_IN_FULL {
            return Ok(());
        }
        let subset = |bits: u32| (0..pool.len()).filter(move |at| bits >> at & 1 == 1);
        let mut sets: Vec<Vec<usize>> =
            (0..1 << pool.len()).map(|bits| subset(bits).map(|at| pool[at]).collect()).collect();
        sets.retain(|set| set.len() < fewest.0.len());
        sets.sort_by_key(Vec::len);
        for set in sets {
            if let Some(trace) = self.blocking(&set, false)? {
                *fewest = (set, trace);
                break;
            }
        }
        Ok(())
    }
}
