//! Every GPIO line that a config names, whether for the panel or for its backlight.

use anyhow::Result;

use super::{document::Document, mistakes::Mistakes};
use crate::{
    bus::gpio::{Abi, ChipSpec, Line, LineSpec, Resolver},
    text::parse_integer,
};

/// Stands for a line until the chips have been asked for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WireId(usize);

#[derive(Debug)]
struct Wire {
    key: &'static str,
    line_in_file: usize,
    spec: LineSpec,
}

#[derive(Debug, Default)]
pub struct Wires {
    pub abi: Option<Abi>,
    /// The chip of a line that is given without one.
    pub chip: Option<ChipSpec>,
    wires: Vec<Wire>,
}

/// The line behind each [`WireId`] of a config.
pub struct Lines(Vec<Line>);

impl Lines {
    pub fn get(&self, id: WireId) -> Line {
        self.0[id.0].clone()
    }
}

impl Wires {
    pub fn read(
        &mut self,
        document: &mut Document<'_>,
        section: &str,
        key: &'static str,
    ) -> Option<WireId> {
        let line_in_file = document.entry(section, key)?.line;
        let spec = document.value(section, key, |text| self.spec(text))?;
        self.wires.push(Wire { key, line_in_file, spec });
        Some(WireId(self.wires.len() - 1))
    }

    fn spec(&self, text: &str) -> Result<LineSpec, &'static str> {
        let is_number = |text: &str| text.parse::<f64>().is_ok_and(f64::is_finite);
        let on_chip =
            text.rsplit_once(':').and_then(|(chip, line)| Some((chip, parse_integer(line)?)));
        match (on_chip, parse_integer(text), self.chip.clone()) {
            (Some((chip, offset)), ..) => {
                Ok(LineSpec::Offset(Some(ChipSpec::parse(chip.trim())), offset))
            }
            (_, Some(offset), chip) => Ok(LineSpec::Offset(chip, offset)),
            _ if text.is_empty() || is_number(text) || text.contains(['\n', '{']) => Err(
                "give an offset (25), a name (\"GPIO25\", \"PIN22\", \"PA12\") or \"CHIP:OFFSET\"",
            ),
            (.., chip) => Ok(LineSpec::Name(chip, text.to_uppercase())),
        }
    }

    pub fn check_duplicates(&self, mistakes: &mut Mistakes) {
        let specs: Vec<_> = self.wires.iter().map(|wire| Some(&wire.spec)).collect();
        self.report_equal(&specs, mistakes);
    }

    /// An error is a device's. What is wrong with the config goes to `mistakes`, and then the
    /// lines that are returned are not all there.
    pub fn resolve(&self, mistakes: &mut Mistakes) -> Result<Lines> {
        let mut resolver = Resolver::new(self.abi);
        let mut lines = Vec::new();
        for Wire { key, line_in_file, spec } in &self.wires {
            let note = |problem| mistakes.add(*line_in_file, format!("{key}: {problem}"));
            lines.push(resolver.line(spec)?.map_err(note).ok());
        }
        self.report_equal(&lines, mistakes);
        Ok(Lines(lines.into_iter().flatten().collect()))
    }

    fn report_equal<T: PartialEq>(&self, places: &[Option<T>], mistakes: &mut Mistakes) {
        for (index, (wire, place)) in self.wires.iter().zip(places).enumerate() {
            let earlier =
                places[..index].iter().position(|other| place.is_some() && other == place);
            if let Some(other) = earlier.map(|earlier| &self.wires[earlier]) {
                let (first, second, spec) = (other.key, wire.key, &wire.spec);
                let message = format!("{first} and {second} are both on {spec}; give each its own");
                mistakes.add(wire.line_in_file.max(other.line_in_file), message);
            }
        }
    }
}
