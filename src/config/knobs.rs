//! Reads the `[knobs]` section. A knob is a rotary encoder, whose contacts A and B are on GPIO lines.

use super::{
    I2cWiring, buttons,
    document::{Document, Entry, canonical},
    lines::{LineId, NamedLine, NamedLines},
};
use crate::sys::failure::excerpt;

/// How many edges an encoder makes from one click to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EdgesPerClick {
    Two = 2,
    Four = 4,
}

#[derive(Debug)]
pub struct Knob {
    pub name: String,
    /// A and B.
    pub lines: [LineId; 2],
    pub edges: EdgesPerClick,
}

pub fn read(
    document: &mut Document<'_>,
    lines: &mut NamedLines,
    i2c: Option<&I2cWiring>,
) -> Vec<Knob> {
    let mut edges = EdgesPerClick::Four;
    let mut names = document.keys("knobs");
    if let Some(index) = names.iter().position(|key| canonical(key) == "edges") {
        let choices = [("4", EdgesPerClick::Four), ("2", EdgesPerClick::Two)];
        edges = document.choice("knobs", &names.remove(index), &choices).unwrap_or(edges);
    }
    let mut knobs = Vec::new();
    for name in names {
        buttons::check_name(document, "knobs", &name);
        let Some(entry) = document.entry("knobs", &name) else { continue };
        match read_lines(&name, entry, lines, i2c) {
            Ok(lines) => knobs.push(Knob { name, lines, edges }),
            Err(advice) => {
                document.reject("knobs", &name, format!("the knob {} {advice}", excerpt(&name)));
            }
        }
    }
    knobs
}

fn read_lines(
    name: &str,
    entry: &Entry,
    lines: &mut NamedLines,
    i2c: Option<&I2cWiring>,
) -> Result<[LineId; 2], String> {
    const EXAMPLE: &str = r#"as in ["GPIO5", "GPIO6"]"#;
    let [a, b] = entry.text.lines().map(str::trim).collect::<Vec<_>>()[..] else {
        return Err(format!(
            "needs two lines, for A and B (CLK and DT), {EXAMPLE}; its push switch goes under [buttons]"
        ));
    };
    let mut add = |contact: char, text: &str| {
        let shown = excerpt(text);
        if buttons::expander_with_inputs(i2c).and_then(|it| buttons::bit(text, it)).is_some() {
            return Err(format!(
                "cannot be on bit {shown} of the expander, which is polled too slowly for a knob; \
                 use GPIO lines, {EXAMPLE}"
            ));
        }
        let spec = lines.spec(text).map_err(|advice| format!("cannot be on {shown}; {advice}"))?;
        let key = format!("{name} {contact}");
        Ok(lines.add(NamedLine { key, is_button: true, line_in_file: entry.line, spec }))
    };
    Ok([add('A', a)?, add('B', b)?])
}
