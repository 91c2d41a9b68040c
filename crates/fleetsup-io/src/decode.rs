//! From bytes to text: byte-order marks, UTF-16, code pages and line ends.

use std::path::Path;

use crate::source::Source;
use crate::{Diagnostic, Error};

/// The text of a file, with a warning if its encoding had to be assumed.
pub(crate) fn decode(path: &Path, bytes: Vec<u8>) -> Result<(Source, Option<Diagnostic>), Error> {
    let text = match wide_units(&bytes) {
        Some((width, big_endian)) => wide(&bytes, width, big_endian).ok_or_else(|| {
            let bits = 8 * width;
            Error::in_file(path, format!("the file starts as UTF-{bits} text, but is not valid"))
        })?,
        // Valid UTF-8 beats a declaration, since editors re-encode files without updating it.
        None => match String::from_utf8(bytes) {
            Ok(text) => text,
            Err(error) => return legacy(path, error.as_bytes(), error.utf8_error().valid_up_to()),
        },
    };
    Ok((Source::new(path, tidy(text)), None))
}

/// The width and byte order of UTF-16 or UTF-32, by a mark or by the zeros of leading ASCII.
fn wide_units(bytes: &[u8]) -> Option<(usize, bool)> {
    match bytes {
        [0xff, 0xfe, 0, 0, ..] => Some((4, false)),
        [0, 0, 0xfe, 0xff, ..] => Some((4, true)),
        [0xff, 0xfe, ..] | [1..0x80, 0, 1..=0xff, 0, ..] => Some((2, false)),
        [0xfe, 0xff, ..] | [0, 1..0x80, 0, 1..=0xff, ..] => Some((2, true)),
        _ => None,
    }
}

fn wide(bytes: &[u8], width: usize, big_endian: bool) -> Option<String> {
    if !bytes.len().is_multiple_of(width) {
        return None;
    }
    let push = |unit: u32, &byte: &u8| unit << 8 | u32::from(byte);
    let units = bytes.chunks(width).map(|unit| match big_endian {
        true => unit.iter().fold(0, push),
        false => unit.iter().rfold(0, push),
    });
    match width {
        2 => char::decode_utf16(units.map(|unit| unit as u16)).map(Result::ok).collect(),
        _ => units.map(char::from_u32).collect(),
    }
}

/// The refusal of bytes that stop being UTF-8 at `valid`.
fn not_utf8(path: &Path, bytes: &[u8], valid: usize, cause: &str) -> Error {
    let shown = String::from_utf8_lossy(&bytes[..bytes.len().min(valid + 200)]).into_owned();
    let message =
        format!("byte {:#04x} is not UTF-8, {cause}; save the file as UTF-8", bytes[valid]);
    Source::new(path, shown).error(valid, message).into()
}

#[cfg(not(feature = "encodings"))]
fn legacy(path: &Path, bytes: &[u8], valid: usize) -> Result<(Source, Option<Diagnostic>), Error> {
    Err(not_utf8(path, bytes, valid, "and code pages need fleetsup-io's feature `encodings`"))
}

#[cfg(feature = "encodings")]
fn legacy(path: &Path, bytes: &[u8], valid: usize) -> Result<(Source, Option<Diagnostic>), Error> {
    use encoding_rs::{Encoding, WINDOWS_1252};

    let declared = declared_encoding(bytes).and_then(Encoding::for_label_no_replacement);
    let declared = declared.filter(|encoding| encoding.output_encoding() != encoding_rs::UTF_8);
    if declared.is_none() && !bytes[..valid].is_ascii() {
        return Err(not_utf8(path, bytes, valid, "though the text before it is"));
    }
    if declared.is_none() && has_utf8_letter(&bytes[valid..]) {
        return Err(not_utf8(path, bytes, valid, "though text after it is"));
    }
    let encoding = declared.unwrap_or(WINDOWS_1252);
    let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(bytes) else {
        return Err(not_utf8(path, bytes, valid, &format!("nor is the file {}", encoding.name())));
    };
    let source = Source::new(path, tidy(text.into_owned()));
    let assumed = "the file is not UTF-8 and is read as windows-1252; \
                   if this character is wrong, save the file as UTF-8";
    let warning = declared.is_none().then(|| source.warning(valid, assumed));
    Ok((source, warning))
}

/// Whether some stretch between ASCII characters is UTF-8 for a letter, as is rare in a code page.
#[cfg(feature = "encodings")]
fn has_utf8_letter(bytes: &[u8]) -> bool {
    let mut stretches = bytes.split(u8::is_ascii).filter_map(|run| str::from_utf8(run).ok());
    stretches.any(|text| text.contains(char::is_alphabetic))
}

/// The label in `<?xml … encoding="label"?>`.
#[cfg(feature = "encodings")]
fn declared_encoding(bytes: &[u8]) -> Option<&[u8]> {
    let declaration =
        bytes.trim_ascii_start().strip_prefix(b"<?xml")?.split(|&b| b == b'>').next()?;
    let rest = &declaration[memchr::memmem::find(declaration, b"encoding")?..];
    rest.split(|&b| b == b'"' || b == b'\'').nth(1)
}

/// Drops byte-order marks and the end mark of DOS, and makes a lone CR a line end.
fn tidy(mut text: String) -> String {
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    text.truncate(text.trim_end_matches('\x1a').len());
    let bytes = text.as_bytes();
    if memchr::memchr_iter(b'\r', bytes).any(|at| bytes.get(at + 1) != Some(&b'\n')) {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    text
}
