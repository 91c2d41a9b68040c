//! Checks a given supervisor against a fleet, however it was made.

use fleetsup_automata::{Budget, Generator, LimitError};
use fleetsup_relabel::{Fleet, Group, nearest};

use crate::centralized::joint_alphabet;
use crate::check::after;
use crate::closed_loop::{CONTROLLABLE, ClosedLoop, NONBLOCKING, SAFE, closed_loop};
use crate::counted::Counted;
use crate::error::attempt;
use crate::owners::{deciders, ownerless};
use crate::permissive::{maximality, verdict};
use crate::symbolic::{Failure, Product, first_failure, plain};
use crate::{Check, Error};

/// Beyond so many states, the closed loop of a set of supervisors goes to decision diagrams.
const FEW_STATES: usize = 200_000;
/// A larger table has no structure that decision diagrams could use.
const MOST_SYMBOLIC_STATES: usize = 50_000;

/// What [`verify`] found.
#[derive(Clone, Debug)]
pub struct Verification {
    pub(crate) checks: Vec<Check>,
    is_correct: bool,
}

impl Verification {
    /// Whether the closed loop is safe, controllable and nonblocking, and any local controllers
    /// each decide their own events. It need not be maximal.
    pub fn is_correct(&self) -> bool {
        self.is_correct
    }

    /// Whether it is maximally permissive; `None` if it is not correct, or that was too large to decide.
    pub fn is_maximal(&self) -> Option<bool> {
        self.checks.iter().find(|check| check.name() == "maximal").map(Check::holds)
    }

    /// Those of `safe`, `controllable`, `nonblocking`, `local` and `maximal` that were decided.
    pub fn checks(&self) -> &[Check] {
        &self.checks
    }
}

/// Checks the closed loop of `fleet` under all of `supervisors` together.
///
/// They may be over template events, split or not, of its groups or of its subgroups, or over agents'
/// own events. Agents are counted unless a supervisor tells them apart. A
/// state of the closed loop is marked when plant, specifications and supervisors all mark it.
///
/// # Errors
/// If a supervisor is nondeterministic or has an event that the model lacks, or the search
/// outgrows `budget`.
pub fn verify(
    fleet: &Fleet,
    supervisors: &[Generator],
    budget: &Budget,
) -> Result<Verification, Error> {
    run(fleet, supervisors, false, budget)
}

/// As [`verify`], and also checks that no controllable event is disabled unless the controller of
/// its own group or plant disables it. A controller is its owner's if it has the owner's name, or
/// that of the group of which the owner is an agent.
///
/// # Errors
/// As for [`verify`].
pub fn verify_local(
    fleet: &Fleet,
    controllers: &[Generator],
    budget: &Budget,
) -> Result<Verification, Error> {
    run(fleet, controllers, true, budget)
}

#[tracing::instrument(name = "verify", skip_all)]
fn run(
    fleet: &Fleet,
    supervisors: &[Generator],
    is_local: bool,
    budget: &Budget,
) -> Result<Verification, Error> {
    budget.enter("verifying");
    joint_alphabet(supervisors.iter())?;
    let written = fleet;
    let (fleet, supervisors) = matching_view(written, supervisors, is_local, budget)?;
    let counted = Counted::new(&fleet);
    let deciders = is_local.then(|| deciders(&counted, written, &supervisors));
    let sizes = counted.exactly(Group::agents);
    let list = |b: &Budget| closed_loop(&counted, &sizes, &supervisors, deciders.as_deref(), b);
    let is_small = supervisors.iter().all(|it| it.num_states() <= MOST_SYMBOLIC_STATES);
    let suits_diagrams = is_small && fleet.groups().is_empty();
    let product = || Product::new(&fleet, &Vec::from_iter(&supervisors), budget);
    // Several small supervisors can have a closed loop far larger than any of them.
    let listed = match suits_diagrams && !is_local && supervisors.len() > 1 {
        true => attempt(budget, FEW_STATES, list)?,
        false => Some(list(budget)?),
    };
    let mut found = match listed {
        Some(ClosedLoop { mut checks, behaviour }) => {
            if let Some(behaviour) = &behaviour {
                let states = behaviour.num_states().saturating_mul(32).max(2_000_000);
                checks.extend(maximality("maximal", &counted, behaviour, states, budget)?);
            }
            Verification { checks, is_correct: behaviour.is_some() }
        }
        None => symbolically(&product()?, budget)?,
    };
    if found.is_correct && found.is_maximal().is_none() && suits_diagrams {
        match product()?.shortfall(budget) {
            Ok(shortfall) => found.checks.push(verdict("maximal", shortfall)),
            Err(Error::Limit(LimitError::States(_) | LimitError::Memory(_))) => {}
            Err(error) => return Err(error),
        }
    }
    Ok(found)
}

/// The same checks but `maximal`, without listing states. The first that fails ends them.
fn symbolically(product: &Product, budget: &Budget) -> Result<Verification, Error> {
    let wrong = |name, what: String, trace: Vec<String>| {
        let check = Check::failed(name, format!("{}, {what}", after(&trace)), Some(trace));
        Ok(Verification { checks: vec![check], is_correct: false })
    };
    let blocked = match first_failure(product.closed_loop(), product.specs.clone(), true, budget)? {
        Some(Failure { trace, broken: Some(spec) }) => {
            return wrong("safe", format!("`{spec}` is broken"), trace);
        }
        other => other,
    };
    let plants = product.plants.iter().cloned().map(|plant| plain(plant, budget));
    let refused = first_failure(
        plants.collect::<Result<_, _>>()?,
        product.supervisors.clone(),
        false,
        budget,
    )?;
    if let Some(Failure { trace, broken: Some(supervisor) }) = refused {
        let what = format!("`{supervisor}` has forbidden the last event, which is uncontrollable");
        return wrong("controllable", what, trace);
    }
    if let Some(Failure { trace, .. }) = blocked {
        return wrong("nonblocking", "no marked state can be reached".to_owned(), trace);
    }
    let checks =
        [SAFE, CONTROLLABLE, NONBLOCKING].map(|(name, detail)| Check::passed(name, detail));
    Ok(Verification { checks: checks.into(), is_correct: true })
}

/// The first view of `fleet` that has all events of `supervisors`, and these over its split events.
fn matching_view(
    fleet: &Fleet,
    supervisors: &[Generator],
    is_local: bool,
    budget: &Budget,
) -> Result<(Fleet, Vec<Generator>), Error> {
    let is_agents = |event: &str| {
        fleet.find_agent_event(event).is_some() && fleet.find_template_event(event).is_none()
    };
    let mut views = vec![(fleet.clone(), supervisors), (fleet.refine()?, supervisors)];
    let spelled: Vec<Generator>;
    if supervisors.iter().any(|supervisor| supervisor.alphabet().names().any(is_agents)) {
        let spell = |supervisor| fleet.over_agents(supervisor, budget);
        spelled = supervisors.iter().map(spell).collect::<Result<_, _>>()?;
        views.push((fleet.single_plants()?, &spelled));
    }
    // A controller with no events fits every view, so the owners' names decide among those that fit.
    let fit = |(view, supervisors): (Fleet, &[Generator])| {
        let alphabet = view.split_alphabet();
        let counted = |supervisor| view.over_templates(supervisor).ok().map(|s| view.split(&s));
        let split: Vec<Generator> = supervisors.iter().map(counted).collect::<Option<_>>()?;
        let events = split.iter().flat_map(|s| {
            s.alphabet().names().map(move |event| (s.name().to_owned(), event.to_owned()))
        });
        let missing: Vec<_> = events.filter(|(_, event)| alphabet.id(event).is_none()).collect();
        let ownerless = if is_local { ownerless(&view, &split) } else { 0 };
        Some((missing, ownerless, view, split))
    };
    let best = views
        .into_iter()
        .filter_map(fit)
        .min_by_key(|(missing, ownerless, ..)| (missing.len(), *ownerless));
    let (missing, _, view, split) = best.expect("no supervisor tells single plants apart");
    let Some((name, event)) = missing.first() else { return Ok((view, split)) };
    let hint = nearest(event, view.split_alphabet().names())
        .map(|near| format!("; did you mean `{near}`?"));
    Err(Error::Input(format!(
        "`{name}` has the event `{event}`, which the model lacks{}",
        hint.unwrap_or_default()
    )))
}
