//! Requests the GPIO lines of buttons and knobs. `lcd doctor` makes the same requests as
//! `lcd buttons`, so that the two cannot disagree.

use std::{iter, thread};

use anyhow::Result;

use super::debounce::SETTLING_TIME;
use crate::{
    hardware::bus::gpio::{Bias, Edge, Edges, InputLine, Line, ensure_free},
    sys::failure::refuse,
};

/// The GPIO consumer name under which `lcd buttons` requests its lines.
pub const LISTENER: &str = "lcd-buttons";

/// The requested line of a button, which is released when this is dropped. Its levels are those of
/// a button that goes to ground, so they are inverted for one that goes to 3.3 V.
pub struct ButtonLine {
    pub(super) input: InputLine,
    bias: Bias,
}

impl ButtonLine {
    /// Requests the line of the button called `name`, and adds any doubts about it to `advice`.
    pub fn take(line: &Line, bias: Bias, name: &str, advice: &mut Vec<String>) -> Result<Self> {
        let taken = Self { input: request(line, bias, name, advice)?, bias };
        if !taken.is_high()? {
            // The bias may still be charging a long wire or a capacitor.
            thread::sleep(SETTLING_TIME);
        }
        if !taken.is_high()? {
            let (end, active_low) = (bias.rail(), bias == Bias::PullDown);
            advice.push(format!(
                "`{name}` reads as pressed; if it is not, {line} needs 10 kΩ to {end}, or if the \
                 button goes to {end}, set active_low = {active_low} under [buttons]"
            ));
        }
        Ok(taken)
    }

    pub fn is_polled(&self) -> bool {
        matches!(self.input, InputLine::Polled(_))
    }

    pub(super) fn is_high(&self) -> Result<bool> {
        Ok(self.input.is_high()? == (self.bias == Bias::PullUp))
    }

    /// Removes and returns the oldest queued edge, if there is one.
    pub(super) fn take_edge(&mut self) -> Result<Option<Edge>> {
        let InputLine::Watched(edges) = &mut self.input else { return Ok(None) };
        let Some(Edge { is_high, time }) = edges.take()? else { return Ok(None) };
        Ok(Some(Edge { is_high: is_high == (self.bias == Bias::PullUp), time }))
    }
}

/// Requests a line of the knob called `name`, and adds any doubts about it to `advice`.
pub fn take_knob_line(line: &Line, name: &str, advice: &mut Vec<String>) -> Result<Box<dyn Edges>> {
    match request(line, Bias::PullUp, name, advice)? {
        InputLine::Watched(edges) => Ok(edges),
        InputLine::Polled(_) => refuse!(
            "a knob needs lines with interrupts, and {line} has none; move `{name}` to other \
             lines, or use two buttons instead"
        ),
    }
}

fn request(line: &Line, bias: Bias, name: &str, advice: &mut Vec<String>) -> Result<InputLine> {
    ensure_free(iter::once((name, line)))?;
    if let Ok(input) = line.listen(Some(bias), LISTENER) {
        return Ok(input);
    }
    // Try again without the bias, which kernels before 5.5 and some chips do not support.
    let input = line.listen(None, LISTENER)?;
    let pull = if bias == Bias::PullUp { "up" } else { "down" };
    advice.push(format!("{line} has no pull-{pull}; `{name}` needs 10 kΩ to {}", bias.rail()));
    Ok(input)
}
