//! A group of GPIO lines that are requested, set and read as one unit, even if they are on
//! different chips. The group makes one kernel request for each chip.

use std::fmt::Display;

use anyhow::{Context, Result, ensure};

use super::{
    Line,
    backend::{Mode, Request},
    soc,
};

/// Up to eight lines, whose levels are the bits of a byte. Dropping it releases them.
pub struct Group {
    parts: Vec<Part>,
}

/// The lines of a group that are on one chip.
struct Part {
    request: Box<dyn Request>,
    /// For each line of the request, in order, the mask of its bit in the group's levels.
    bits: Vec<u8>,
    /// True if a write to this chip may reach the pins only after the call has returned.
    posts_writes: bool,
}

impl Group {
    /// Requests the lines from the kernel. Each line is paired with the mask of the bit that
    /// represents it in the group's levels.
    pub fn take(lines: &[(u8, &Line)], mode: Mode, consumer: &str) -> Result<Self> {
        let mut parts = Vec::new();
        let mut left = lines.to_vec();
        while let Some(&(_, first)) = left.first() {
            let mut bits = Vec::new();
            let mut offsets = Vec::new();
            for (bit, line) in &left {
                if line.is_on_chip_of(first) {
                    bits.push(*bit);
                    offsets.push(line.offset);
                }
            }
            left.retain(|(_, line)| !line.is_on_chip_of(first));

            let chip = &first.chip;
            let request = even_without_bias(narrow_mode(mode, &bits), |mode| {
                chip.backend.request(&offsets, mode, consumer)
            })
            .with_context(|| {
                format!("cannot request lines {offsets:?} of {} (try `lcd doctor`)", chip.name)
            })?;
            parts.push(Part { request, bits, posts_writes: soc::posts_writes(chip) });
        }
        Ok(Self { parts })
    }

    pub fn set(&mut self, levels: u8) -> Result<()> {
        for part in &mut self.parts {
            part.request.set(narrow(levels, &part.bits))?;
        }
        Ok(())
    }

    /// Sets the lines, and returns only once the physical pins have changed, so that the caller can
    /// time a wait from that moment.
    pub fn set_and_confirm(&mut self, levels: u8) -> Result<()> {
        self.set(levels)?;
        for part in &self.parts {
            if part.posts_writes {
                // A read cannot overtake an earlier write, so the write has reached the pins by the
                // time that this read returns.
                part.request.get()?;
            }
        }
        Ok(())
    }

    pub fn get(&self) -> Result<u8> {
        let mut levels = 0;
        for part in &self.parts {
            let own = part.request.get()?;
            for (index, bit) in part.bits.iter().enumerate() {
                if own & (1 << index) != 0 {
                    levels |= bit;
                }
            }
        }
        Ok(levels)
    }

    pub fn reconfigure(&mut self, mode: Mode) -> Result<()> {
        for part in &mut self.parts {
            even_without_bias(narrow_mode(mode, &part.bits), |mode| {
                part.request.reconfigure(mode)
            })?;
        }
        Ok(())
    }
}

/// Runs `call` with `mode`. If a biased output fails, it tries again with a plain output, because
/// some drivers, such as the BeagleBone AI's, refuse a bias instead of ignoring it.
fn even_without_bias<T>(mode: Mode, mut call: impl FnMut(Mode) -> Result<T>) -> Result<T> {
    match (call(mode), mode) {
        (Err(_), Mode::Biased(levels)) => call(Mode::Output(levels)),
        (outcome, _) => outcome,
    }
}

/// Converts the `levels` of a whole group to those of one chip's request. Bit N of the result is
/// the group's bit that the mask `bits[N]` selects.
fn narrow(levels: u8, bits: &[u8]) -> u8 {
    let mut own = 0;
    for (index, bit) in bits.iter().enumerate() {
        own |= u8::from(levels & bit != 0) << index;
    }
    own
}

fn narrow_mode(mode: Mode, bits: &[u8]) -> Mode {
    match mode {
        Mode::AsFound | Mode::Input(_) => mode,
        Mode::Output(levels) => Mode::Output(narrow(levels, bits)),
        Mode::Biased(levels) => Mode::Biased(narrow(levels, bits)),
    }
}

/// Fails if the kernel or a program holds any of `lines`, with an error that names every such line.
/// Each line is paired with its role, such as the name of a pin, for that message.
///
/// Call this before requesting the lines. Otherwise some lines would already be driven by the time
/// that the request for a held one failed.
pub fn ensure_free<'a>(lines: impl Iterator<Item = (impl Display, &'a Line)>) -> Result<()> {
    let mut held = Vec::new();
    for (role, line) in lines {
        match line.info()?.holder.as_deref() {
            Some("") => held.push(format!("{role}: {line} is held by the kernel")),
            Some(holder) => held.push(format!("{role}: {line} is held by \"{holder}\"")),
            None => {}
        }
    }
    ensure!(
        held.is_empty(),
        "{}; stop that program or driver, or use another line",
        held.join("\n  ")
    );
    Ok(())
}
