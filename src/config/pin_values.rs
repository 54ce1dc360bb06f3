//! Handles two kinds of pin value that people bring from other tools: a word such as `GND` for a
//! pin that is tied to ground, and a bit mask in place of a bit number.

use super::document::Document;
use crate::{hardware::hd44780::Pin, text::parse_integer};

/// The values which mean that a pin is tied to ground.
const GROUNDED: [&str; 7] = ["gnd", "ground", "vss", "0v", "none", "false", "-1"];

/// Removes `rw` from `section` if its value means ground, as in `rw = "GND"`. Returns whether the
/// key was removed.
pub fn take_grounded_rw(document: &mut Document<'_>, section: &str) -> bool {
    let entry = document.entry(section, "rw");
    let is_grounded =
        entry.is_some_and(|entry| GROUNDED.contains(&entry.text.trim().to_lowercase().as_str()));
    if is_grounded {
        document.replace(section, "rw", None);
    }
    is_grounded
}

/// Detects expander pins that are written as masks, as LCDproc writes them. Reports them as one
/// mistake, and converts them to bit numbers so that the rest of the config can still be checked.
pub fn check_masks(document: &mut Document<'_>) {
    let mut keys: Vec<_> = Pin::all().map(|pin| ("i2c", pin.key())).collect();
    keys.push(("backlight", "line"));
    let mut masks = Vec::new();
    for (section, key) in keys {
        let number = document.entry(section, key).and_then(|entry| parse_integer(&entry.text));
        masks.extend(number.map(|mask| (section, key, mask)));
    }
    let are_masks = masks.iter().all(|&(.., mask)| mask.is_power_of_two() && mask <= 0x80)
        && masks.iter().any(|&(.., mask)| mask > 15);
    if !are_masks {
        return;
    }
    let mut bits = Vec::new();
    for &(section, key, mask) in &masks {
        bits.push(format!("{key} = {}", mask.ilog2()));
        document.replace(section, key, Some(mask.ilog2().to_string()));
    }
    let message = format!("these are masks, and lcd takes bits; write {}", bits.join(", "));
    document.reject(masks[0].0, masks[0].1, message);
}
