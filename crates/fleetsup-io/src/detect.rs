//! Tells formats apart by content.

use crate::source::Source;
use crate::tct::ads::{self, Heading};
use crate::{Error, Format, faudes, tct};

/// How far into a file its format must show.
const HEAD: usize = 1 << 16;

pub(crate) fn binary(bytes: &[u8]) -> Option<Format> {
    let head = &bytes[..bytes.len().min(HEAD)];
    // A small MessagePack map whose first key is a short string; no UTF-8 text starts so.
    if let [0x81..=0x8f, 0xa1..=0xbf, ..] = head {
        return Some(Format::Pitct);
    }
    tct::width_of(head)
}

/// Nadzoru's dialects all count as [`Format::Nadzoru`]; its reader tells them apart.
pub(crate) fn text(source: &Source) -> Result<Format, Error> {
    let text = source.text().trim_start();
    let head = &text[..text.floor_char_boundary(HEAD)];
    let first_word = head.split(|c: char| !c.is_alphanumeric()).next().unwrap_or_default();
    let is_count = |line: &str| line.trim().bytes().all(|byte| byte.is_ascii_digit());
    let is_code = |line: &str| !line.is_empty() && !line.starts_with("//");
    let by_name = Format::from_path(source.path());
    let refuse = |message| Err(Error::in_file(source.path(), message));
    match head.chars().next() {
        // DESUMA saves the empty automaton as blank lines.
        None if source.size() > 0 && by_name.is_none_or(|name| name == Format::Fsm) => {
            Ok(Format::Fsm)
        }
        None => refuse("the file is empty"),
        Some('<' | '%') => markup(source),
        Some('{') => Ok(Format::Json),
        Some('[') if head[1..].trim_start().starts_with(['{', ']']) => Ok(Format::Ultrades),
        _ if tct::is_printout(head) => Ok(Format::Ads),
        _ if head.lines().take(9).any(|line| line.starts_with("Control data are displayed")) => {
            refuse("the file is TCT's listing of control data, not of an automaton")
        }
        // JSON has no comments, and its reader is the one to say so.
        _ if head
            .lines()
            .map(str::trim)
            .find(|line| is_code(line))
            .is_some_and(|line| line.starts_with('{')) =>
        {
            Ok(Format::Json)
        }
        _ if is_snapshot(head) => refuse("a text snapshot cannot be read back"),
        _ if is_cif(source) && !is_ads(head) => Ok(Format::Cif),
        _ if head.starts_with("//") || head.starts_with("/*") => Ok(Format::Ron),
        _ if is_ads(head) => Ok(Format::Ads),
        _ if head.starts_with('(') || head.starts_with("#![") => Ok(Format::Ron),
        _ if head.lines().next().is_some_and(is_count) => Ok(Format::Fsm),
        _ if head[first_word.len()..].trim_start().starts_with(['(', '/']) => Ok(Format::Ron),
        _ if by_name == Some(Format::Ron) => Ok(Format::Ron),
        _ if by_name == Some(Format::Ads) => Ok(Format::Ads),
        _ if by_name == Some(Format::Fsm) => Ok(Format::Fsm),
        _ => refuse(
            "the content is of no known format (RON, JSON, CIF, libFAUDES .gen, TCT .ADS or .DES, \
             Supremica .wmod or .xml, DESUMA .fsm, Nadzoru, IDES or UltraDES)",
        ),
    }
}

fn is_snapshot(head: &str) -> bool {
    head.starts_with("automaton ") && head.lines().nth(1).is_some_and(|l| l.starts_with("states "))
}

/// What a declaration of CIF can start with.
const CIF_WORDS: &str = "alg automaton const cont controllable enum event func group import initial \
    input invariant marked namespace plant print printfile requirement supervisor svgfile type \
    uncontrollable";

/// CIF has the comments of RON, so the first code after them decides.
fn is_cif(source: &Source) -> bool {
    let mut code = source.text().trim_start();
    while let Some(end) = [("//", "\n"), ("/*", "*/")].iter().find(|c| code.starts_with(c.0)) {
        code = code[2..].split_once(end.1).map_or("", |(_, rest)| rest.trim_start());
    }
    let word = code.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or_default();
    let after = code[word.len()..].trim_start();
    let is_ron = code.starts_with(['(', '#']) || matches!(word, "Model" | "Automaton");
    let is_named_so = source.path().extension().is_some_and(|e| e.eq_ignore_ascii_case("cif"));
    let is_instance = !word.is_empty() && after.starts_with(':') && {
        let definition = after[1..].split(['(', '\n']).next().unwrap_or_default();
        after[1 + definition.len()..].starts_with('(') && !definition.trim().contains(' ')
    };
    CIF_WORDS.split(' ').any(|known| known == word)
        || code.starts_with('@')
        || is_instance
        || (is_named_so && !is_ron && !word.starts_with(|c: char| c.is_ascii_digit()))
}

/// A lone size heading could be a name in another format.
fn is_ads(head: &str) -> bool {
    let mut headings = head.lines().filter_map(ads::heading).map(|(heading, _)| heading);
    headings.any(|heading| heading == Heading::Size) && headings.any(|h| h == Heading::Markers)
}

fn markup(source: &Source) -> Result<Format, Error> {
    let (at, root) = faudes::first_tag(source)?;
    match root.rsplit(':').next().unwrap_or(root) {
        "Module" => Ok(Format::Wmod),
        "Automata" | "SupremicaProject" => Ok(Format::Supremica),
        "Automaton" => Ok(Format::Ultrades),
        "model" | "automaton" => Ok(Format::Nadzoru),
        "Project" if source.text().contains("<VariablePool") => {
            let message = "this is a DESTool project, which does not say what is a plant and what \
                           a specification; export its generators as .gen files";
            Err(source.error(at, message).into())
        }
        _ if source.text().contains("<Generator") => Ok(Format::Gen),
        _ => Err(source.error(at, format!("no known format has the root element `{root}`")).into()),
    }
}
