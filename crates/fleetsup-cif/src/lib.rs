//! Reads and writes models in CIF, the language of Eclipse ESCET.
//!
//! ```
//! let text = "
//!     const int SLOTS = 2;
//!     plant shelf:
//!       controllable put, take;
//!       disc int[0..SLOTS] boxes;
//!       location: initial; marked;
//!         edge put do boxes := boxes + 1;
//!         edge take do boxes := boxes - 1;
//!     end";
//! let mut options = fleetsup_cif::Options::default();
//! options.constants.insert("SLOTS".to_owned(), 5);
//! let system = fleetsup_cif::read("store", text, &options, |_, _| Err("no files".to_owned()))?;
//! assert_eq!(system.variables[0].name(), "shelf.boxes");
//! assert_eq!(system.variables[0].greatest, 5);
//! assert!(fleetsup_cif::write(&system, None)?.contains("disc int[0..5] boxes = 0;"));
//! # Ok::<(), fleetsup_cif::Error>(())
//! ```
//!
//! This crate opens no file, and knows nothing of synthesis.

mod error;
mod evaluate;
mod files;
mod limits;
mod lower;
mod read;
mod scope;
mod syntax;
mod write;

pub use error::Error;
pub use read::{Options, read};
pub use write::write;
