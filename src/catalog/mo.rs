//! Compiled gettext catalogs. The crates for them decode their texts, which must stay bytes here.

use super::gettext::{Entry, Section};
use super::{Domain, Reading};
use crate::{Error, ErrorKind, Result};

const MAGIC: u32 = 0x9504_12de;

pub(super) fn has_magic(bytes: &[u8]) -> bool {
    File::new(bytes).is_some()
}

pub(super) fn read(reading: &mut Reading<'_>, domain: &mut Domain) -> Result<()> {
    let damaged = || Error::new(ErrorKind::Data, "this is not a whole `.mo` file");
    let file = File::new(reading.source.bytes()).ok_or_else(damaged)?;
    let [revision, count, originals, translations] = [4, 8, 12, 16].map(|at| file.number(at).ok_or_else(damaged));
    let (originals, translations) = (originals?, translations?);
    if revision? >> 16 > 1 {
        return Err(Error::new(ErrorKind::Data, "this `.mo` file has a revision of the format that is not known"));
    }
    let (mut section, mut unclaimed) = (Section::default(), file.bytes.len());
    for index in 0..count? {
        let strings = file.string(originals, index).zip(file.string(translations, index));
        let (original, translation) = strings.ok_or_else(damaged)?;
        // Strings that overlap could make a small file a huge catalog.
        unclaimed = unclaimed.checked_sub(original.len() + translation.len()).ok_or_else(damaged)?;
        let id = original.split(|&byte| byte == 0).next().unwrap_or_default().into();
        let forms = translation.split(|&byte| byte == 0).map(|form| reading.count_text().map(|()| form.into()));
        section.add(Entry { id, forms: forms.collect::<Result<_>>()?, span: None });
    }
    *domain = section.into_domain(reading.encoding)?;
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
}
