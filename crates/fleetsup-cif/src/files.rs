//! A file with all that it imports.

use crate::error::{Error, Place, Result};
use crate::limits::{FILE_BYTES, FILES, with_stack};
use crate::syntax::parse;
use crate::syntax::tree::Item;

pub(crate) type Import<'i> = dyn FnMut(usize, &str) -> Result<Option<String>, String> + 'i;

#[derive(Default)]
pub(crate) struct Files {
    files: Vec<File>,
    /// Each file after those that it imports.
    order: Vec<usize>,
    pub(crate) bytes: usize,
}

struct File {
    /// As the first import spelled it; the first file has none.
    name: Option<Box<str>>,
    line_ends: Vec<usize>,
    items: Vec<Item>,
}

impl Files {
    pub(crate) fn read(text: &str, import: &mut Import<'_>) -> Result<Self> {
        let mut files = Self::default();
        files.add(None, text, import)?;
        Ok(files)
    }

    fn add(&mut self, name: Option<&str>, text: &str, import: &mut Import<'_>) -> Result<()> {
        let number = self.files.len();
        if number == FILES {
            return Err(Error::limit(FILES, "files"));
        } else if text.len() > FILE_BYTES {
            return Err(Error::limit(FILE_BYTES, "bytes in a file"));
        }
        self.bytes += text.len();
        let items = with_stack(|| parse(text, number as u32))?;
        let line_ends = text.match_indices('\n').map(|(at, _)| at).collect();
        self.files.push(File { name: name.map(Box::from), line_ends, items: Vec::new() });
        for item in &items {
            let Item::Import(paths) = item else { continue };
            for path in paths {
                let refusal =
                    |why| path.place.error(format!("cannot import `{}`: {why}", path.text));
                if let Some(text) = import(number, &path.text).map_err(refusal)? {
                    self.add(Some(&path.text), &text, import).map_err(|e| e.at(path.place))?;
                }
            }
        }
        self.files[number].items = items;
        self.order.push(number);
        Ok(())
    }

    /// The items of each file.
    pub(crate) fn contents(&self) -> impl Iterator<Item = &[Item]> {
        self.order.iter().map(|&number| &self.files[number].items[..])
    }

    /// `place` in words.
    pub(crate) fn describe(&self, place: Place) -> String {
        let file = &self.files[place.file as usize];
        let line = file.line_ends.partition_point(|&end| end < place.offset as usize) + 1;
        match &file.name {
            Some(name) => format!("line {line} of {name}"),
            None => format!("line {line}"),
        }
    }
}
