//! Recognises config keys that people bring from RPLCD, LCDproc and Arduino, so that the error
//! message can say what to write instead.

/// Groups of keys that other tools use, each with advice on the equivalent in `lcd`.
const KEYS: [(&[&str], &str); 16] = [
    (
        &["cols", "columns", "width", "rows", "lines", "height"],
        "write size = \"16x2\" under [display], with the columns first",
    ),
    (
        &["charmap", "charset"],
        "write rom = \"a00\", \"a02\" or \"st0b\" under [display]; LCDproc's hd44780_euro, \
         hd44780_cp1251 and hd44780_koi8_r are all for a02",
    ),
    (&["data", "pins", "pins_data", "data_pins"], "give each data line its key: `d4` to `d7`"),
    (&["backlight", "bl"], "write `line` under [backlight]"),
    (
        &["backlight_mode"],
        "under [backlight], write active_low = true for RPLCD's default of active_low, and \
         active_low = false for active_high",
    ),
    (
        &["backlightinvert"],
        "under [backlight], write active_low = false for LCDproc's BacklightInvert=yes on I2C, and \
         active_low = true for BacklightInvert=no on I2C; on GPIO, LCDproc ignores that key",
    ),
    (&["backlight_enabled"], "`lcd backlight off` lasts until it is switched on again"),
    (&["numbering_mode"], "a number is a BCM number; write a pin of the header as \"PIN22\""),
    (&["port"], "under [i2c], write RPLCD's port as `bus`, and LCDproc's Port as `address`"),
    (&["device"], "write `bus` under [i2c]"),
    (&["addr"], "write `address` under [i2c]"),
    (
        &["i2c_expander"],
        "write `expander`; RPLCD's MCP23017 also needs board = \"adafruit-backpack\", which \
         describes its wiring on port A",
    ),
    (
        &["expander_params", "gpio_bank"],
        "for bank A write board = \"adafruit-backpack\" and expander = \"mcp23017\"; for bank B \
         write expander = \"mcp23017\", rs = 9, e = 10, d4 = 11, d5 = 12, d6 = 13, d7 = 14, and \
         line = 15 under [backlight]",
    ),
    (&["connectiontype"], "the section says how it is connected: [gpio] or [i2c]"),
    (&["compat_mode", "delaymult"], "lower `oscillator_khz` under [timing]"),
    (&["auto_linebreaks"], "use `lcd print --wrap`"),
];

/// The prefixes that other tools add to a pin's name, as in `pin_rs` and `i2c_line_RS`. The suffix
/// of `RS_PIN` is handled in [`bare_key`].
const PREFIXES: [&str; 5] = ["lcd_", "pin_", "i2c_line_", "i2c_", "gpio_"];

/// Returns `key` without any of the [`PREFIXES`] and without the suffix `_pin`.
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
