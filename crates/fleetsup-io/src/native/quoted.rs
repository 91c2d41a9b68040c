//! Places inside the strings that hold expressions.

/// Where byte `at` of the text that `literal` stands for is written in `literal`.
pub(super) fn offset_in(literal: &str, mut at: usize) -> usize {
    let Some(quote) = literal.starts_with(['"', 'r']).then(|| literal.find('"')).flatten() else {
        return 0;
    };
    let mut place = quote + 1;
    if literal.starts_with('r') {
        return place + at;
    }
    while at > 0 && place < literal.len() {
        let (written, meant) = character(&literal[place..]);
        (place, at) = (place + written, at.saturating_sub(meant));
    }
    place
}

/// The bytes that the first character of `rest` takes as it is written, and once it is read.
fn character(rest: &str) -> (usize, usize) {
    let code = |digits: Option<&str>| u32::from_str_radix(digits?, 16).ok();
    let length = |code: Option<u32>| code.and_then(char::from_u32).map_or(2, char::len_utf8);
    match rest.as_bytes() {
        [b'\\', b'u', b'{', ..] => {
            let end = rest.find('}').unwrap_or(3);
            (end + 1, length(code(rest.get(3..end))))
        }
        // Each half of a surrogate pair counts for 2 of the character's 4 bytes.
        [b'\\', b'u', ..] => (6, length(code(rest.get(2..6)))),
        [b'\\', b'x', ..] => (4, 1),
        [b'\\', ..] => (2, 1),
        _ => rest.chars().next().map_or((1, 1), |c| (c.len_utf8(), c.len_utf8())),
    }
}
