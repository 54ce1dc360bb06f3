//! Lines that are taken and set together, whichever chips they are on.

use std::fmt::Display;

use anyhow::{Context, Result, ensure};

use super::{Line, Mode, Request};

/// The lines of a group that are on one chip.
struct Part {
    request: Box<dyn Request>,
    /// Each line's bit in the group's levels.
    bits: Vec<u8>,
}

impl Part {
    fn levels(&self, levels: u8) -> Vec<bool> {
        self.bits.iter().map(|bit| levels & bit != 0).collect()
    }
}

/// Up to eight lines, whose levels are the bits of a byte. Dropping it releases them.
pub struct Group {
    parts: Vec<Part>,
}

impl Group {
    /// Takes the lines as low outputs.
    pub fn outputs(lines: &[(u8, &Line)], consumer: &str) -> Result<Self> {
        Self::take(lines, 0, consumer, |levels| Mode::Output(levels))
    }

    /// Takes the lines as outputs that start at `levels` and are pulled that way once released.
    pub fn biased(lines: &[(u8, &Line)], levels: u8, consumer: &str) -> Result<Self> {
        Self::take(lines, levels, consumer, |levels| Mode::Biased(levels))
    }

    pub fn inputs(lines: &[(u8, &Line)], consumer: &str) -> Result<Self> {
        Self::take(lines, 0, consumer, |_| Mode::Input)
    }

    fn take(
        lines: &[(u8, &Line)],
        levels: u8,
        consumer: &str,
        mode: fn(&[bool]) -> Mode<'_>,
    ) -> Result<Self> {
        let mut parts = Vec::new();
        let mut left = lines.to_vec();
        while let Some(&(_, first)) = left.first() {
            let here: Vec<_>;
            (here, left) = left.into_iter().partition(|(_, line)| line.is_on_chip_of(first));
            let (bits, offsets): (Vec<u8>, Vec<u32>) =
                here.iter().map(|(bit, line)| (bit, line.offset)).unzip();
            let initial: Vec<bool> = bits.iter().map(|bit| levels & bit != 0).collect();
            let request = first.chip.backend.request(&offsets, mode(&initial), consumer);
            let request = request.with_context(|| {
                format!("cannot take lines {offsets:?} of {} (try `lcd doctor`)", first.chip.name)
            })?;
            parts.push(Part { request, bits });
        }
        Ok(Self { parts })
    }

    pub fn set(&mut self, levels: u8) -> Result<()> {
        self.parts.iter_mut().try_for_each(|part| part.request.set(&part.levels(levels)))
    }

    /// Sets the lines, and turns their pulls the same way.
    pub fn set_biased(&mut self, levels: u8) -> Result<()> {
        self.parts.iter_mut().try_for_each(|part| part.request.set_biased(&part.levels(levels)))
    }

    pub fn get(&self) -> Result<u8> {
        let mut levels = 0;
        for part in &self.parts {
            let high = part.bits.iter().zip(part.request.get()?).filter(|(_, high)| *high);
            levels = high.fold(levels, |levels, (bit, _)| levels | bit);
        }
        Ok(levels)
    }

    pub fn make_inputs(&mut self) -> Result<()> {
        self.parts.iter_mut().try_for_each(|part| part.request.reconfigure(Mode::Input))
    }

    pub fn make_outputs(&mut self, levels: u8) -> Result<()> {
        self.parts
            .iter_mut()
            .try_for_each(|part| part.request.reconfigure(Mode::Output(&part.levels(levels))))
    }
}

/// Names every line that is held. A request alone would drive some lines before it failed.
pub fn ensure_free<'a>(lines: impl Iterator<Item = (impl Display, &'a Line)>) -> Result<()> {
    let mut held = Vec::new();
    for (role, line) in lines {
        match line.info()?.holder.as_deref() {
            Some("") => held.push(format!("{role}: {line} is held by the kernel")),
            Some(holder) => held.push(format!("{role}: {line} is held by \"{holder}\"")),
            None => {}
        }
    }
    ensure!(held.is_empty(), "{}; stop the holder, or use another line", held.join("\n  "));
    Ok(())
}
