//! A verdict with its evidence.

/// One property, whether it holds, and why.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Check {
    name: &'static str,
    holds: bool,
    pub(crate) witness: Option<Vec<String>>,
    pub(crate) detail: String,
}

impl Check {
    pub(crate) fn passed(name: &'static str, detail: &str) -> Self {
        Self { name, holds: true, witness: None, detail: detail.to_owned() }
    }

    pub(crate) fn failed(name: &'static str, detail: String, witness: Option<Vec<String>>) -> Self {
        Self { name, holds: false, witness, detail }
    }

    /// Passed with `detail`, unless there is a `failure`: its own detail, and its witness.
    pub(crate) fn unless(
        name: &'static str,
        detail: &str,
        failure: Option<(String, Vec<String>)>,
    ) -> Self {
        match failure {
            Some((detail, witness)) => Self::failed(name, detail, Some(witness)),
            None => Self::passed(name, detail),
        }
    }

    /// The property, such as `controllable`. Names are stable.
    pub fn name(&self) -> &str {
        self.name
    }

    /// Whether it holds.
    pub fn holds(&self) -> bool {
        self.holds
    }

    /// A shortest list of agents' events that shows the failure.
    pub fn witness(&self) -> Option<&[String]> {
        self.witness.as_deref()
    }

    /// What holds or fails, in words.
    pub fn detail(&self) -> &str {
        &self.detail
    }
}

/// A trace as it stands in a sentence; a long one loses its middle.
pub(crate) fn quote(trace: &[String]) -> String {
    const SHOWN: usize = 12;
    if trace.len() > 2 * SHOWN + 1 {
        let (head, tail) = (trace[..SHOWN].join(" "), trace[trace.len() - SHOWN..].join(" "));
        return format!("`{head} … {tail}` ({} events)", trace.len());
    }
    format!("`{}`", trace.join(" "))
}

/// Where a trace ends, as the start of a sentence.
pub(crate) fn after(trace: &[String]) -> String {
    if trace.is_empty() { "at the start".to_owned() } else { format!("after {}", quote(trace)) }
}

/// Names in backticks, as a list in a sentence.
pub(crate) fn listed<S: AsRef<str>>(names: impl IntoIterator<Item = S>) -> String {
    let mut quoted: Vec<String> =
        names.into_iter().map(|name| format!("`{}`", name.as_ref())).collect();
    match quoted.pop() {
        Some(last) if !quoted.is_empty() => format!("{} and {last}", quoted.join(", ")),
        last => last.unwrap_or_default(),
    }
}
