//! A proof that any SMT solver can check, without trust in this crate.

mod events;
mod terms;

use fleetsup_automata::EventId;
use fleetsup_expression::Expr;
use fleetsup_model::{Formula, Kind, Role};

use crate::Property;
use crate::flat::Flat;
use crate::solution::{Evidence, Solution};
use events::Event;
use terms::{Symbols, Terms, apply, integer, plain};

/// An SMT-LIB 2 script in which every `(check-sat)` must answer `unsat`.
#[derive(Clone, Debug)]
pub struct Certificate {
    script: String,
    covers: Vec<Property>,
}

impl Certificate {
    /// The script.
    pub fn script(&self) -> &str {
        &self.script
    }

    /// The properties that it proves. The others rest on this crate's own check.
    pub fn covers(&self) -> &[Property] {
        &self.covers
    }

    pub(crate) fn new(flat: &Flat<'_>, solution: &Solution, evidence: &Evidence) -> Self {
        let mut covers = vec![Property::Safe, Property::Controllable];
        covers.extend(evidence.rank.as_ref().map(|_| Property::Nonblocking));
        let mut symbols = Symbols::default();
        let variables = flat.system().variables.iter().map(|one| symbols.fresh("var", &one.name()));
        let variables: Vec<String> = variables.collect();
        let mut script = Script { flat, variables: &variables, symbols, lines: Vec::new() };
        let names: Vec<&str> = covers.iter().map(|property| property.name()).collect();
        script.lines.extend([
            format!(
                "; Rules for {}, with a proof. Every check must answer unsat.",
                plain(&flat.written.name)
            ),
            format!("; It shows that the closed loop is: {}.", names.join(", ")),
            "; The other properties rest on fleetsup's own check.".to_owned(),
            "(set-logic ALL)".to_owned(),
        ]);
        script.model(solution, evidence);
        let rules = script.rules(solution);
        script.obligations(solution, &rules, evidence.rank.is_some());
        Self { script: script.lines.join("\n") + "\n", covers }
    }
}

struct Script<'a> {
    flat: &'a Flat<'a>,
    variables: &'a [String],
    symbols: Symbols,
    lines: Vec<String>,
}

impl<'a> Script<'a> {
    fn terms<'b>(&self, more: &'b [fleetsup_model::Definition]) -> Terms<'b>
    where
        'a: 'b,
    {
        Terms { system: self.flat.system(), variables: self.variables, more }
    }

    /// Defines a function of `more` and of a state.
    fn define(&mut self, name: &str, more: &[String], sort: &str, body: &str) {
        let parameters: Vec<_> =
            more.iter().chain(self.variables).map(|one| format!("({one} Int)")).collect();
        self.lines.push(format!("(define-fun {name} ({}) {sort} {body})", parameters.join(" ")));
    }

    /// `name` applied to the state at hand.
    fn now(&self, name: &str) -> String {
        apply(name, self.variables)
    }

    fn check(&mut self, claim: &str, against: &[String]) {
        let assertion = format!("(assert {})", apply("and", against));
        self.lines.push(format!("\n; {claim}\n(push 1)\n{assertion}\n(check-sat)\n(pop 1)"));
    }

    fn model(&mut self, solution: &Solution, evidence: &Evidence) {
        let (system, terms) = (self.flat.system(), self.terms(&[]));
        self.lines
            .push("\n; A state. The agents of a group are counted by their state.".to_owned());
        self.lines.extend(self.variables.iter().map(|name| format!("(declare-const {name} Int)")));
        let (mut ranges, mut initial) = (Vec::new(), Vec::new());
        let mut starts: Vec<_> =
            system.variables.iter().map(|one| one.initial.map(integer)).collect();
        for ((group, counts), sizes) in
            self.flat.written.groups.iter().zip(&self.flat.groups).zip(&solution.sizes)
        {
            let size = self.symbols.fresh("size", &group.name);
            let most = sizes.greatest().map(|most| format!(" {most}")).unwrap_or_default();
            self.lines.push(format!(
                "(declare-const {size} Int)\n(assert (<= {} {size}{most}))",
                sizes.least()
            ));
            let all: Vec<_> =
                counts.variables.iter().map(|id| &self.variables[id.index()]).collect();
            ranges.push(format!("(= {} {size})", apply("+", &all)));
            starts[counts.variables[0].index()] = Some(size);
        }
        for ((variable, name), start) in system.variables.iter().zip(self.variables).zip(starts) {
            ranges.push(match variable.kind {
                Kind::Count => format!("(<= 0 {name})"),
                _ => format!(
                    "(<= {} {name} {})",
                    integer(variable.least),
                    integer(variable.greatest)
                ),
            });
            initial.extend(start.map(|start| format!("(= {name} {start})")));
        }
        let all =
            |formulas: Vec<&Formula>| terms.condition(&Expr::all(formulas.into_iter().cloned()));
        let of = |role| {
            system.invariants.iter().filter(move |one| one.role == role).map(|one| &one.condition)
        };
        initial.extend([
            self.now("ranges"),
            self.now("physical"),
            all(system.initial.iter().collect()),
        ]);
        self.lines.push("\n; The model: its ranges, the invariants of plant and specifications, and its marking.".to_owned());
        self.define("ranges", &[], "Bool", &apply("and", &ranges));
        self.define("physical", &[], "Bool", &all(of(Role::Plant).collect()));
        self.define("required", &[], "Bool", &all(of(Role::Spec).collect()));
        self.define("initial", &[], "Bool", &apply("and", &initial));
        self.define("marked", &[], "Bool", &all(system.marked.iter().map(|one| &one.1).collect()));
        self.lines.push("\n; The invariant, which does not refer to the rules.".to_owned());
        let own = self.terms(&evidence.definitions);
        let invariant =
            [self.now("ranges"), self.now("physical"), own.condition(&evidence.invariant)];
        self.define("invariant", &[], "Bool", &apply("and", &invariant));
        if let Some(rank) = &evidence.rank {
            self.define("rank", &[], "Int", &own.number(rank));
        }
    }

    /// Defines the rules, and gives each event's as a term. Where a rule depends on the state of
    /// the acting agents, its first argument numbers the cases.
    fn rules(&mut self, solution: &Solution) -> Vec<String> {
        let (system, terms) = (self.flat.system(), self.terms(&solution.rules.definitions));
        let rule = |event: &EventId| {
            solution.rules.rules.get(event).map_or("true".to_owned(), |one| terms.condition(one))
        };
        self.lines.push("\n; The rules.".to_owned());
        let (events, mut calls) = (Vec::from_iter(system.events.ids()), Vec::new());
        let flat = self.flat;
        for cases in events.chunk_by(|&a, &b| flat.origin(a) == flat.origin(b)) {
            let bodies: Vec<String> = cases.iter().map(rule).collect();
            if bodies.iter().all(|body| body == "true") {
                calls.extend(bodies);
                continue;
            }
            let name = self.symbols.fresh("rule", flat.written.events.name(flat.origin(cases[0])));
            if bodies.iter().all(|body| *body == bodies[0]) {
                self.define(&name, &[], "Bool", &bodies[0]);
                calls.extend(cases.iter().map(|_| self.now(&name)));
                continue;
            }
            let each =
                bodies.iter().enumerate().map(|(at, body)| format!("(=> (= acting {at}) {body})"));
            self.define(
                &name,
                &["acting".to_owned()],
                "Bool",
                &apply("and", &Vec::from_iter(each)),
            );
            calls.extend((0..cases.len()).map(|at| self.now(&format!("{name} {at}"))));
        }
        calls
    }

    fn obligations(&mut self, solution: &Solution, rules: &[String], has_rank: bool) {
        let (system, invariant) = (self.flat.system(), self.now("invariant"));
        let not = |term: &str| format!("(not {term})");
        let events: Vec<Event> =
            system.events.ids().map(|event| Event::new(&self.terms(&[]), event)).collect();
        let widest = events.iter().map(|event| &event.choices).max_by_key(|choices| choices.len());
        self.lines
            .extend(widest.into_iter().flatten().map(|name| format!("(declare-const {name} Int)")));
        let chosen = solution
            .rules
            .initial
            .iter()
            .map(|one| self.terms(&solution.rules.definitions).condition(one));
        let start = Vec::from_iter(chosen.chain([self.now("initial"), not(&invariant)]));
        self.check("The invariant holds at the start.", &start);
        self.check(
            "It implies every invariant of the model.",
            &[invariant.clone(), not(&self.now("required"))],
        );
        let mut progress = vec![invariant.clone(), not(&self.now("marked"))];
        for ((id, event), rule) in system.events.ids().zip(&events).zip(rules) {
            let name = plain(system.events.name(id));
            let [possible, allowed] =
                ["possible", "allowed"].map(|kind| self.symbols.fresh(kind, &name));
            let exists = format!("(=> {} {})", event.in_range, apply("physical", &event.after));
            self.lines.push(format!("\n; The event {name}."));
            self.define(
                &possible,
                &event.choices,
                "Bool",
                &apply("and", &[&event.possible, &exists]),
            );
            self.define(
                &allowed,
                &event.choices,
                "Bool",
                &apply("and", &[&event.accepted, &event.in_range]),
            );
            let arguments = [&event.choices[..], self.variables].concat();
            let [possible, allowed] =
                [possible, allowed].map(|function| apply(&function, &arguments));
            if !system.events.is_controllable(id) {
                let claim = format!("The uncontrollable {name} is never forbidden.");
                self.check(&claim, &[invariant.clone(), possible.clone(), not(&allowed)]);
            }
            let enabled = apply("and", &[&possible, &allowed, rule]);
            let is_left = not(&apply("invariant", &event.after));
            self.check(
                &format!("The invariant holds after {name}."),
                &[invariant.clone(), enabled.clone(), is_left],
            );
            let lowers =
                format!("(and {enabled} (< {} {}))", apply("rank", &event.after), self.now("rank"));
            let choices: Vec<_> =
                event.choices.iter().map(|name| format!("({name} Int)")).collect();
            progress.push(match choices.is_empty() {
                true => not(&lowers),
                false => format!("(forall ({}) {})", choices.join(" "), not(&lowers)),
            });
        }
        if has_rank {
            let claim = "Each state of the invariant is marked, or has an enabled event that lowers the rank.\n; A fleet has finitely many states, so the rank cannot fall forever.";
            self.check(claim, &progress);
        }
    }
}
