//! What people write from the habits of RPLCD, LCDproc and Arduino, and what they meant by it.

use super::document::Document;
use crate::{hd44780::Pin, text::parse_integer};

/// The keys of other tools, and what takes their place.
const KEYS: [(&[&str], &str); 12] = [
    (
        &["cols", "columns", "width", "rows", "lines", "height"],
        "write size = \"16x2\" under [display], with the columns first",
    ),
    (&["charmap", "charset"], "write rom = \"a00\" under [display]"),
    (&["data", "pins", "pins_data", "data_pins"], "give each data line its key: `d4` to `d7`"),
    (&["backlight", "bl"], "write `line` under [backlight]"),
    (&["backlight_mode", "backlightinvert"], "write `active_low` under [backlight]"),
    (&["backlight_enabled"], "`lcd backlight off` lasts until it is switched on again"),
    (&["numbering_mode"], "a number is a BCM number; write a pin of the header as \"PIN22\""),
    (&["port", "device"], "write `bus` and `address` under [i2c]"),
    (&["addr"], "write `address` under [i2c]"),
    (&["connectiontype"], "the section says how it is connected: [gpio] or [i2c]"),
    (&["compat_mode", "delaymult"], "lower `oscillator_khz` under [timing]"),
    (&["auto_linebreaks"], "use `lcd print --wrap`"),
];

/// What other tools put around a pin's name: `pin_rs`, `RS_PIN`, `i2c_line_RS`.
const PREFIXES: [&str; 5] = ["lcd_", "pin_", "i2c_line_", "i2c_", "gpio_"];

/// Ways to say that a pin is tied to ground.
const GROUNDED: [&str; 7] = ["gnd", "ground", "vss", "0v", "none", "false", "-1"];

/// `key` without what another tool would add to it.
pub fn bare_key(mut key: &str) -> &str {
    for prefix in PREFIXES {
        key = key.strip_prefix(prefix).unwrap_or(key);
    }
    key.strip_suffix("_pin").unwrap_or(key)
}

pub fn advice_on_key(key: &str) -> Option<&'static str> {
    let known = KEYS.iter().find(|(keys, _)| keys.contains(&key) || keys.contains(&bare_key(key)));
    known.map(|&(_, advice)| advice)
}

/// Takes `rw = "GND"` out of `section`, and says whether it was there.
pub fn take_grounded_rw(document: &mut Document<'_>, section: &str) -> bool {
    let entry = document.entry(section, "rw");
    let is_grounded =
        entry.is_some_and(|entry| GROUNDED.contains(&entry.text.trim().to_lowercase().as_str()));
    if is_grounded {
        document.replace(section, "rw", None);
    }
    is_grounded
}

/// LCDproc and most Arduino libraries give an expander's pins as masks. That is told as one mistake,
/// and the rest of the config is judged as if it had been put right.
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
