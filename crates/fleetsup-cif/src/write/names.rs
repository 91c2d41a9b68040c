//! Legal and distinct names, in a tree of groups and automata that follows their dots.

use rustc_hash::{FxHashMap, FxHashSet};

/// The words that ESCET reserves.
const RESERVED: &str = "abs acos acosh alg alphabet and any asin asinh atan atanh attr automaton \
    bernoulli beta binomial bool break case cbrt ceil const constant cont continue controllable cos \
    cosh def del der dict disables disc dist div do edge elif else empty end enum equation erlang \
    event exp exponential false file final floor fmt for func gamma geometric goto group id if import \
    in initial input int invariant list ln location log lognormal marked max min mod monitor \
    namespace needs normal not now or plant poisson pop post pow pre print printfile random real \
    requirement return round sample scale self set sign sin sinh size sqrt string sub supervisor \
    svgcopy svgfile svgin svgmove svgout switch tan tanh tau text time to triangle true tuple type \
    uncontrollable uniform urgent value void weibull when while";

/// Groups go no deeper; the rest of a name is joined.
const GROUPS: usize = 16;

/// A declared name; the top level is scope 0.
#[derive(Clone, Default)]
pub(super) struct Name {
    pub(super) scope: usize,
    pub(super) word: String,
}

#[derive(Default)]
pub(super) struct Scope {
    pub(super) name: Name,
    /// The position of its component, if it is an automaton.
    pub(super) automaton: Option<usize>,
    pub(super) inner: Vec<usize>,
    pub(super) declarations: Vec<String>,
    /// Each word in use, with the last number that made another of it.
    taken: FxHashMap<String, usize>,
}

pub(super) struct Names {
    pub(super) scopes: Vec<Scope>,
    /// The scopes by the names that the system has for them.
    known: FxHashMap<String, usize>,
    reserved: FxHashSet<&'static str>,
}

impl Names {
    /// Gives each of `automata` a scope, which is returned by the position of its component.
    pub(super) fn new(automata: &[(usize, &str)]) -> (Self, FxHashMap<usize, usize>) {
        let (known, reserved) = (FxHashMap::default(), RESERVED.split(' ').collect());
        let mut names = Self { scopes: vec![Scope::default()], known, reserved };
        let all: FxHashSet<&str> = automata.iter().map(|(_, name)| *name).collect();
        let mut scopes = FxHashMap::default();
        for &(component, full) in automata {
            let name = names.place(full, |prefix| all.contains(prefix));
            scopes.insert(component, names.open(full, name, Some(component)));
        }
        (names, scopes)
    }

    fn open(&mut self, full: &str, name: Name, automaton: Option<usize>) -> usize {
        let id = self.scopes.len();
        self.scopes[name.scope].inner.push(id);
        self.scopes.push(Scope { name, automaton, ..Scope::default() });
        self.known.entry(full.to_owned()).or_insert(id);
        id
    }

    /// Declares `full` where its dots lead, but not inside a scope that `is_closed`.
    fn place(&mut self, full: &str, is_closed: impl Fn(&str) -> bool) -> Name {
        let (mut scope, mut start) = (0, 0);
        for (dot, _) in full.match_indices('.').take(GROUPS) {
            let prefix = &full[..dot];
            if is_closed(prefix) || self.scopes[scope].automaton.is_some() {
                break;
            }
            scope = self.known.get(prefix).copied().unwrap_or_else(|| {
                let name = self.declare(scope, &full[start..dot]);
                self.open(prefix, name, None)
            });
            start = dot + 1;
        }
        self.declare(scope, &full[start..])
    }

    /// Declares `full` in the group or automaton that its dots lead to.
    pub(super) fn declare_path(&mut self, full: &str) -> Name {
        self.place(full, |_| false)
    }

    /// Declares the legal word that is nearest to `wanted`.
    pub(super) fn declare(&mut self, scope: usize, wanted: &str) -> Name {
        let is_legal = |c: char| c.is_ascii_alphanumeric() || c == '_';
        let pieces: Vec<&str> =
            wanted.split(|c| !is_legal(c)).filter(|it| !it.is_empty()).collect();
        let mut stem = pieces.join("_");
        if stem.chars().next().is_none_or(|first| first.is_ascii_digit()) {
            stem.insert(0, '_');
        } else if self.reserved.contains(&*stem) {
            stem.insert(0, '$');
        }
        let (taken, mut word) = (&mut self.scopes[scope].taken, stem.clone());
        while taken.contains_key(&word) {
            let number = taken.entry(stem.clone()).and_modify(|last| *last += 1).or_default();
            word = format!("{}_{number}", stem.trim_start_matches('$'));
        }
        taken.insert(word.clone(), 1);
        Name { scope, word }
    }

    /// How the text of `from` refers to `name`.
    pub(super) fn refer(&self, from: usize, name: &Name) -> String {
        if name.scope == from {
            return name.word.clone();
        }
        let outward = |start| {
            let scopes =
                std::iter::successors(Some(start), |&at: &usize| Some(self.scopes[at].name.scope));
            scopes.take_while(|&at| at != 0).map(|at| &self.scopes[at])
        };
        let mut words = vec![&*name.word];
        words.extend(outward(name.scope).map(|scope| &*scope.name.word));
        words.reverse();
        let is_hidden = outward(from).any(|scope| scope.taken.contains_key(words[0]));
        format!("{}{}", if is_hidden { "." } else { "" }, words.join("."))
    }
}
