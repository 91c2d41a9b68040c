//! The formats and their names.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use crate::Error;

/// A file format. [`Txt`](Self::Txt) is only written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// An automaton or a model in JSON.
    Json,
    /// An automaton or a model in RON.
    Ron,
    /// libFAUDES `.gen`.
    Gen,
    /// TCT's text format.
    Ads,
    /// TCT's classic binary format, 32 bit.
    Des,
    /// TCT's classic binary format, 64 bit.
    Des64,
    /// PiTCT's `.DES`. Needs the feature `msgpack`.
    Pitct,
    /// A Waters/Supremica module. Reading needs the feature `xml`.
    Wmod,
    /// Supremica's XML. Reading needs the feature `xml`.
    Supremica,
    /// The `.fsm` of DESUMA, UMDES and MDESops.
    Fsm,
    /// Nadzoru 2's XML. Reading needs the feature `xml`.
    Nadzoru,
    /// The `.xmd` of IDES. Reading needs the feature `xml`.
    Ides,
    /// The text of [`snapshot`](crate::snapshot).
    Txt,
    /// CIF, the language of Eclipse ESCET.
    Cif,
    /// The XML or the JSON of UltraDES. It is only read, and so is not among [`ALL`](Self::ALL).
    Ultrades,
}

impl Format {
    /// Every format in which a lone automaton is written. [`Cif`](Self::Cif) holds whole models.
    pub const ALL: &[Self] = &[
        Self::Json,
        Self::Ron,
        Self::Gen,
        Self::Ads,
        Self::Des,
        Self::Des64,
        Self::Pitct,
        Self::Wmod,
        Self::Supremica,
        Self::Fsm,
        Self::Nadzoru,
        Self::Ides,
        Self::Txt,
    ];

    /// The name that [`FromStr`] takes and [`Display`](fmt::Display) gives.
    pub fn name(self) -> &'static str {
        match self {
            Self::Json => "json",
            Self::Ron => "ron",
            Self::Gen => "gen",
            Self::Ads => "ads",
            Self::Des => "des",
            Self::Des64 => "des64",
            Self::Pitct => "pitct",
            Self::Wmod => "wmod",
            Self::Supremica => "supremica",
            Self::Fsm => "fsm",
            Self::Nadzoru => "nadzoru",
            Self::Ides => "ides",
            Self::Txt => "txt",
            Self::Cif => "cif",
            Self::Ultrades => "ultrades",
        }
    }

    /// The usual extension, without a dot. TCT's are in upper case, as its programs expect.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Ads => "ADS",
            Self::Des | Self::Des64 | Self::Pitct => "DES",
            Self::Supremica | Self::Nadzoru | Self::Ultrades => "xml",
            Self::Ides => "xmd",
            _ => self.name(),
        }
    }

    /// The format that the extension of an output path suggests, in either case. `.des` means
    /// [`Des`](Self::Des) and `.xml` means [`Supremica`](Self::Supremica).
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        let extension = path.as_ref().extension()?;
        Self::written().find(|format| extension.eq_ignore_ascii_case(format.extension()))
    }

    fn written() -> impl Iterator<Item = Self> {
        Self::ALL.iter().copied().chain([Self::Cif])
    }

    /// Whether events are numbers.
    pub(crate) fn is_tct(self) -> bool {
        matches!(self, Self::Ads | Self::Des | Self::Des64 | Self::Pitct)
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let mut formats = Self::written();
        formats.find(|format| name.eq_ignore_ascii_case(format.name())).ok_or_else(|| {
            let names: Vec<_> = Self::written().map(Self::name).collect();
            Error::new(format!("there is no format `{name}`; choose from {}", names.join(", ")))
        })
    }
}
