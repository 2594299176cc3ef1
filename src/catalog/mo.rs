//! Compiled gettext catalogs. The crates for them decode their texts, which must stay bytes here.

use super::Domain;
use super::plural::PluralRule;
use crate::{Error, ErrorKind, Result, Str};

const MAGIC: u32 = 0x9504_12de;

pub(super) fn has_magic(bytes: &[u8]) -> bool {
    File::new(bytes).is_some()
}

pub(super) fn read(bytes: &[u8], domain: &mut Domain) -> Result<()> {
    let entries = File::new(bytes).and_then(|file| file.entries());
    let entries = entries.ok_or_else(|| Error::new(ErrorKind::Data, "this is not a whole `.mo` file"))?;
    for (original, translation) in entries {
        let id = original.split(|&byte| byte == 0).next().unwrap_or_default();
        if !id.is_empty() {
            domain.forms.insert(id.into(), translation.split(|&byte| byte == 0).map(Str::from).collect());
            continue;
        }
        let headers = String::from_utf8_lossy(translation);
        if let Some(rule) = headers.lines().find_map(|line| line.strip_prefix("Plural-Forms:")) {
            domain.rule = PluralRule::from_header(rule)?;
        }
    }
    Ok(())
}

struct File<'a> {
    bytes: &'a [u8],
    decode: fn([u8; 4]) -> u32,
}

impl<'a> File<'a> {
    fn new(bytes: &'a [u8]) -> Option<Self> {
        let start = *bytes.first_chunk()?;
        let decode = [u32::from_le_bytes, u32::from_be_bytes].into_iter().find(|decode| decode(start) == MAGIC)?;
        Some(Self { bytes, decode })
    }

    fn number(&self, at: usize) -> Option<usize> {
        usize::try_from((self.decode)(*self.bytes.get(at..)?.first_chunk()?)).ok()
    }

    /// A table holds a length and an offset for each string.
    fn string(&self, table: usize, index: usize) -> Option<&'a [u8]> {
        let row = table.checked_add(index.checked_mul(8)?)?;
        self.bytes.get(self.number(row.checked_add(4)?)?..)?.get(..self.number(row)?)
    }

    fn entries(&self) -> Option<Vec<(&'a [u8], &'a [u8])>> {
        let (count, originals, translations) = (self.number(8)?, self.number(12)?, self.number(16)?);
        // Strings that overlap could make a small file a huge catalog.
        let mut unclaimed = self.bytes.len();
        let entry = |index| {
            let (original, translation) = (self.string(originals, index)?, self.string(translations, index)?);
            unclaimed = unclaimed.checked_sub(original.len() + translation.len())?;
            Some((original, translation))
        };
        (0..count).map(entry).collect()
    }
}
