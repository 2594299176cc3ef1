//! Fills `corpus/` from the conformance cases and from random programs.

use std::error::Error;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::{fs, io};

use polyplate_conformance::{Case, CaseFile, Input, generate};
use polyplate_fuzz::{DIALECTS, READERS, SEPARATOR};

const HOME: &str = env!("CARGO_MANIFEST_DIR");
/// A compiled catalog that translates `a` to `b`: its header, its two tables and its strings.
const MO: [u32; 12] = [0x9504_12de, 0, 1, 28, 36, 0, 0, 1, 44, 1, 46, 0x0062_0061];

fn main() -> Result<(), Box<dyn Error>> {
    let files = CaseFile::read_all(Path::new(HOME).join("../conformance/cases"))?;
    for file in &files {
        add("readers", &READERS, "cases.toml", format!("dialect = 'ctpl'{}", file.cases()[0].to_toml()))?;
        file.cases().iter().try_for_each(add_case)?;
    }
    for dialect in DIALECTS {
        (0..100).filter_map(|seed| generate(dialect, seed)).try_for_each(|case| add_case(&case))?;
    }
    Ok(add("readers", &READERS, "catalog.mo", MO.map(u32::to_le_bytes).concat())?)
}

fn add_case(case: &Case) -> io::Result<()> {
    if let Input::Template { text, data, .. } = &case.input {
        add("templates", &DIALECTS, &case.dialect, text)?;
        add("render", &DIALECTS, &case.dialect, format!("{text}{SEPARATOR}{data}"))?;
        add("escaping", &DIALECTS, &case.dialect, format!("{text}{SEPARATOR}{data}"))?;
        add("migrate", &DIALECTS, &case.dialect, format!("{text}{SEPARATOR}{data}"))?;
        add("readers", &READERS, if case.dialect == "ctpp" { "data.ctpp.json" } else { "data.json" }, data)?;
    }
    for (name, content) in &case.files {
        let reads = |reader: &&str| Path::new(reader).extension() == Path::new(name).extension();
        READERS.into_iter().find(reads).map_or(Ok(()), |reader| add("readers", &READERS, reader, content))?;
    }
    Ok(())
}

fn add(target: &str, choices: &[&str], choice: &str, content: impl AsRef<[u8]>) -> io::Result<()> {
    let first = choices.iter().position(|each| *each == choice).expect("every choice is listed");
    let (input, mut hasher) = ([&[first as u8], content.as_ref()].concat(), DefaultHasher::new());
    input.hash(&mut hasher);
    let folder = Path::new(HOME).join("corpus").join(target);
    fs::create_dir_all(&folder)?;
    fs::write(folder.join(format!("{:016x}", hasher.finish())), input)
}
