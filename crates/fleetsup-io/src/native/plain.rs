//! A quick way through RON as people and programs usually write it: strings, whole numbers, words,
//! brackets and line comments.
//!
//! The `ron` crate looks ahead at every bracket and tracks lines throughout, which makes it several
//! times slower than JSON. Each function here gives what that crate would, or `None` for anything
//! unusual or wrong, which is then left to it.

/// Far below the limit of nesting, which the `ron` crate enforces.
const DEPTH: usize = 16;

/// A place in the text.
struct Cursor<'a> {
    text: &'a str,
    at: usize,
}

/// An item with its key, if it has one.
type Item<'a> = (Option<&'a str>, &'a str);

/// The items of the value in `bracket`s that `text` consists of.
pub(super) fn items(text: &str, bracket: u8) -> Option<Vec<&str>> {
    let mut items = Vec::new();
    split(text, false, |it| it == bracket, |(key, item)| key.is_none().then(|| items.push(item)))?;
    Some(items)
}

/// The `N` strings of the tuple that `text` consists of.
pub(super) fn strings<const N: usize>(text: &str) -> Option<[&str; N]> {
    let (mut strings, mut count) = ([""; N], 0);
    split(
        text,
        false,
        |it| it == b'(',
        |(key, item)| {
            *strings.get_mut(count).filter(|_| key.is_none())? = string(item)?;
            count += 1;
            Some(())
        },
    )?;
    (count == N).then_some(strings)
}

/// The entries of the map or the record that `text` consists of, if it has any.
pub(super) fn entries(text: &str) -> Option<Vec<(&str, &str)>> {
    let mut entries = Vec::new();
    split(text, true, |it| it != b'[', |(key, item)| key.map(|key| entries.push((key, item))))?;
    Some(entries).filter(|entries| !entries.is_empty())
}

/// What stands between the quotes, if `text` is just a string without escapes.
pub(super) fn string(text: &str) -> Option<&str> {
    let inner = text.strip_prefix('"')?.strip_suffix('"')?;
    inner.bytes().all(|byte| byte != b'"' && byte != b'\\').then_some(inner)
}

fn split<'a>(
    text: &'a str,
    may_be_named: bool,
    fits: impl Fn(u8) -> bool,
    mut visit: impl FnMut(Item<'a>) -> Option<()>,
) -> Option<()> {
    let mut cursor = Cursor { text, at: 0 };
    cursor.blanks();
    if may_be_named && cursor.peek()?.is_ascii_uppercase() {
        cursor.record_name()?;
    }
    cursor.peek().filter(|&bracket| fits(bracket))?;
    cursor.list(0, &mut visit)?;
    cursor.blanks();
    (cursor.at == text.len()).then_some(())
}

impl<'a> Cursor<'a> {
    fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    fn eat(&mut self, byte: u8) -> bool {
        let is_next = self.peek() == Some(byte);
        self.at += usize::from(is_next);
        is_next
    }

    fn run(&mut self, test: impl Fn(u8) -> bool) -> &'a str {
        let start = self.at;
        while self.peek().is_some_and(&test) {
            self.at += 1;
        }
        &self.text[start..self.at]
    }

    fn word(&mut self) -> &'a str {
        self.run(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
    }

    fn blanks(&mut self) {
        let bytes = self.text.as_bytes();
        loop {
            match bytes[self.at..] {
                [b' ' | b'\n' | b'\r' | b'\t', ..] => self.at += 1,
                [b'/', b'/', ..] => match memchr::memchr(b'\n', &bytes[self.at..]) {
                    Some(length) => self.at += length,
                    None => return,
                },
                _ => return,
            }
        }
    }

    fn record_name(&mut self) -> Option<()> {
        let is_ours =
            matches!(self.word(), "Model" | "Group" | "Automaton" | "Counter" | "Variable");
        (is_ours && self.peek() == Some(b'(')).then_some(())
    }

    #[inline]
    fn string(&mut self) -> Option<()> {
        let rest = &self.text.as_bytes()[self.at + 1..];
        self.at += 1 + rest.iter().position(|&byte| byte == b'"' || byte == b'\\')?;
        self.eat(b'"').then_some(())
    }

    #[inline]
    fn value(&mut self, depth: usize) -> Option<()> {
        match self.peek()? {
            b'"' => self.string(),
            b'(' | b'[' | b'{' => self.skip_list(depth),
            b'A'..=b'Z' => self.record_name().and_then(|()| self.skip_list(depth)),
            _ => {
                let is_negative = self.eat(b'-');
                let word = self.word();
                let is_number =
                    (1..19).contains(&word.len()) && word.bytes().all(|it| it.is_ascii_digit());
                (is_number || !is_negative && matches!(word, "true" | "false")).then_some(())
            }
        }
    }

    fn skip_list(&mut self, depth: usize) -> Option<()> {
        (depth < DEPTH).then(|| self.list(depth + 1, &mut |_| Some(())))?
    }

    /// From an opening bracket past its partner.
    fn list(&mut self, depth: usize, visit: &mut impl FnMut(Item<'a>) -> Option<()>) -> Option<()> {
        let close = match self.peek()? {
            b'(' => b')',
            b'[' => b']',
            b'{' => b'}',
            _ => return None,
        };
        self.at += 1;
        self.blanks();
        let starts_with_field = self.peek()?.is_ascii_lowercase();
        let has_keys = close == b'}' || close == b')' && starts_with_field;
        while !self.eat(close) {
            let key = if has_keys { Some(self.key(close == b'}')?) } else { None };
            let start = self.at;
            self.value(depth)?;
            visit((key, &self.text[start..self.at]))?;
            self.blanks();
            if !self.eat(b',') {
                return self.eat(close).then_some(());
            }
            self.blanks();
        }
        Some(())
    }

    fn key(&mut self, is_quoted: bool) -> Option<&'a str> {
        let start = self.at;
        let key = match self.peek()? {
            b'"' if is_quoted => self.string().map(|()| &self.text[start + 1..self.at - 1])?,
            b'a'..=b'z' if !is_quoted => self.word(),
            _ => return None,
        };
        self.blanks();
        self.eat(b':').then(|| self.blanks()).map(|()| key)
    }
}
