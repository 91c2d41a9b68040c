//! The program that a PLC runs in each cycle: it follows what has happened, then grants requests one
//! at a time, each in the state that the one before has left.

use indexmap::IndexMap;

use crate::names::{commented, identifiers};
use crate::pou::{Kind, Pou, Section, Variable, indented, when};
use crate::program::Program;

/// A group, as the scan addresses its agents.
pub(crate) struct Group {
    pub(crate) id: String,
    pub(crate) agents: u32,
}

/// One move of the fleet.
pub(crate) struct Attempt {
    /// The event, with its branch if it has several. Moves that differ only in the agent's state
    /// share one.
    pub(crate) signal: String,
    /// Whether the scan grants it, rather than hears of it.
    pub(crate) is_granted: bool,
    /// The groups of which one agent acts, whose number is in `Acting_GROUP`.
    pub(crate) groups: Vec<usize>,
    /// Statements that take the move and set `Taken`, or change nothing.
    pub(crate) statements: String,
}

#[derive(Default)]
pub(crate) struct Scan {
    pub(crate) groups: Vec<Group>,
    pub(crate) variables: Vec<Variable>,
    pub(crate) attempts: Vec<Attempt>,
    /// For each value of an input, the condition that the input has just taken it, and statements
    /// as in an [`Attempt`].
    pub(crate) changes: Vec<(String, String)>,
    /// Conditions that say that an input has not been followed.
    pub(crate) lags: Vec<String>,
}

/// The signal of the move `label` of `event`.
pub(crate) fn signal(event: &str, label: &str) -> String {
    let rest = label.strip_prefix(event).unwrap_or_default();
    event.to_owned() + rest.rfind('>').map_or("", |at| &rest[at..])
}

impl Scan {
    pub(crate) fn program(&self, program: &Program) -> Pou {
        let mut signals: IndexMap<&str, Vec<&Attempt>> = IndexMap::new();
        self.attempts.iter().for_each(|one| signals.entry(&one.signal).or_default().push(one));
        let local = |name: &str, of| Variable::new(Section::Local, name, of);
        let mut variables = vec![
            Variable::new(Section::Global, "Fault", "BOOL")
                .noted("something has happened that the model does not allow; nothing is granted"),
            local("Taken", "BOOL"),
            local("Progress", "BOOL"),
            local("Count", "DINT"),
        ];
        variables.extend(self.groups.iter().map(|g| local(&format!("Acting_{}", g.id), "DINT")));
        variables.extend(self.variables.iter().cloned());
        let (mut follow, mut check, mut grant) = (String::new(), String::new(), String::new());
        for (condition, statements) in &self.changes {
            follow += &when(
                condition,
                &format!("Taken := FALSE;\n{statements}Progress := Progress OR Taken;\n"),
            );
        }
        check.extend(self.lags.iter().map(|lag| when(lag, "Fault := TRUE;")));
        for ((name, attempts), id) in signals.iter().zip(identifiers(signals.keys().copied(), "")) {
            let signal = Signal { scan: self, id: id.snake(), groups: &attempts[0].groups };
            let tries: String =
                attempts.iter().map(|one| when("NOT Taken", &one.statements)).collect();
            let (tries, name) = (format!("Taken := FALSE;\n{tries}"), commented(name));
            variables.extend(signal.partners());
            if attempts[0].is_granted {
                variables.push(signal.declare("Request", format!("set it to ask for `{name}`")));
                variables.push(signal.declare("Grant", format!("do `{name}`, and clear it")));
                let (request, granted) = (signal.flag("Request"), signal.flag("Grant"));
                let done = when("Taken", &format!("{request} := FALSE;\n{granted} := TRUE;"));
                grant += &signal.each(&format!("{request} AND NOT {granted}"), &(tries + &done));
                if let Some(named) = signal.named() {
                    check += &when(&format!("{request} AND NOT ({named})"), "Fault := TRUE;");
                }
            } else {
                variables
                    .push(signal.declare("Seen", format!("set it when `{name}` has happened")));
                let seen = signal.flag("Seen");
                let done = when("Taken", &format!("{seen} := FALSE;\nProgress := TRUE;"));
                follow += &signal.each(&seen, &(tries + &done));
                check += &match signal.named() {
                    Some(_) => when(&seen, "Fault := TRUE;"),
                    None => signal.each(&seen, "Fault := TRUE;"),
                };
            }
        }
        let follow = indented(&follow);
        let grant = if grant.is_empty() { grant } else { when("NOT Fault", &grant) };
        let body = format!(
            "(* The events of one cycle come in no order, so each is tried until no more fit. *)
REPEAT
    Progress := FALSE;
{follow}UNTIL NOT Progress END_REPEAT;

Fault := FALSE;
{check}
{grant}"
        );
        let comment = "Follows the sensors' events, then grants requests one at a time.".to_owned();
        Pou {
            kind: Kind::Program,
            name: format!("PRG_{}", program.id.snake()),
            comment,
            variables,
            body,
        }
    }
}

/// The flags of one signal: an array for a group's event, or else a single flag.
struct Signal<'a> {
    scan: &'a Scan,
    id: &'a str,
    groups: &'a [usize],
}

impl Signal<'_> {
    fn group(&self) -> Option<&Group> {
        if let [only] = self.groups { Some(&self.scan.groups[*only]) } else { None }
    }

    /// The groups of a handshake, each with the variable that names its agent.
    fn sides(&self) -> impl Iterator<Item = (&Group, String)> {
        let groups = self.groups.iter().filter(|_| self.groups.len() > 1).zip(1..);
        groups.map(|(&at, side)| (&self.scan.groups[at], format!("With{side}_{}", self.id)))
    }

    fn partners(&self) -> impl Iterator<Item = Variable> {
        self.sides().map(|(group, name)| {
            let comment = format!("the agent of `{}` in this handshake", group.id);
            Variable::new(Section::Global, name, "DINT").starting(1).noted(comment)
        })
    }

    fn declare(&self, prefix: &str, comment: String) -> Variable {
        let flag = Variable::new(Section::Global, format!("{prefix}_{}", self.id), "BOOL");
        flag.times(self.group().map(|group| group.agents.max(1))).noted(comment)
    }

    fn flag(&self, prefix: &str) -> String {
        let index = self.group().map_or_else(String::new, |group| format!("[Acting_{}]", group.id));
        format!("{prefix}_{}{index}", self.id)
    }

    /// For a handshake, the condition that each side names one of its agents.
    fn named(&self) -> Option<String> {
        let within =
            |(group, name): (&Group, String)| format!("{name} >= 1 AND {name} <= {}", group.agents);
        self.sides().map(within).reduce(|all, one| format!("{all} AND {one}"))
    }

    /// `statements` for each agent whose flags meet `condition`.
    fn each(&self, condition: &str, statements: &str) -> String {
        if let Some(Group { id, agents }) = self.group() {
            let statements = when(condition, statements);
            // Some releases of matiec skip a loop whose bounds are equal.
            if *agents == 1 {
                return format!("Acting_{id} := 1;\n{statements}");
            }
            let statements = indented(&statements);
            return format!(
                "FOR Count := 1 TO {agents} DO\n    Acting_{id} := Count;\n{statements}END_FOR;\n"
            );
        }
        let Some(named) = self.named() else { return when(condition, statements) };
        let cast: String =
            self.sides().map(|(group, name)| format!("Acting_{} := {name};\n", group.id)).collect();
        when(&format!("{condition} AND {named}"), &(cast + statements))
    }
}
