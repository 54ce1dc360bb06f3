//! The commented configs that `lcd config` prints.

use crate::failure::excerpt;

#[derive(Clone, Copy, Debug)]
pub struct Module {
    part: &'static str,
    size: &'static str,
    rom: &'static str,
    controller: &'static str,
    has_colours: bool,
}

const GENERIC: Module = Module::new("an HD44780 panel", "20x4", "a00", "hd44780");

pub const MODULES: [Module; 5] = [
    Module::new("KSECB2004", "20x4", "cyrillic", "aip31066"),
    Module::new("SC2004CSWB", "20x4", "a00", "st7066u"),
    Module { has_colours: true, ..Module::new("LT-2004C", "20x4", "a00", "st7066u") },
    Module::new("C202AL", "20x2", "a00", "splc780d"),
    Module::new("PC1602LRS", "16x2", "a00", "st7066u"),
];

impl Module {
    const fn new(
        part: &'static str,
        size: &'static str,
        rom: &'static str,
        controller: &'static str,
    ) -> Self {
        Self { part, size, rom, controller, has_colours: false }
    }

    /// Finds a module by the start of its part number, or by a full ordering code.
    pub fn named(name: &str) -> Result<Self, String> {
        let plain = |text: &str| text.to_lowercase().replace(['-', ' ', '_'], "");
        let (wanted, parts) = (plain(name), MODULES.map(|module| module.part).join(", "));
        let matches = |module: &Self| {
            let part = plain(module.part);
            !wanted.is_empty() && (part.starts_with(&wanted) || wanted.starts_with(&part))
        };
        MODULES.into_iter().find(matches).ok_or_else(|| {
            format!("no part number starts with {}; lcd knows {parts}", excerpt(name))
        })
    }
}

pub fn text(module: Option<Module>, is_i2c: bool) -> String {
    let Module { part, size, rom, controller, has_colours } = module.unwrap_or(GENERIC);
    let setting = |key, value| format!("{:24}", format!("{key} = \"{value}\""));
    let (size, rom, controller) =
        (setting("size", size), setting("rom", rom), setting("controller", controller));
    let (wiring, backlight) = match (is_i2c, has_colours) {
        (true, _) => (I2C, BACKPACK_LIGHT),
        (false, true) => (GPIO, COLOURS),
        (false, false) => (GPIO, ONE_LIGHT),
    };
    format!(
        "\
# The lcd config for {part}. Save it as /etc/lcd.toml or ~/.config/lcd.toml.
# `lcd doctor` checks it, and `man lcd.toml` explains every key.

[display]
{size} # columns x rows, 8x1 to 40x4
{rom} # a00, a02, st0b, cyrillic or hebrew; `lcd doctor --pattern` tells which
{controller} # ws0010 for an OLED
# split = true           # for a 16x1 whose right half stays blank
{wiring}{backlight}{REST}"
    )
}

const GPIO: &str = r#"
# Lines are the chip's offsets: on a Raspberry Pi the BCM numbers, not the header's pin numbers.
# Tie the panel's R/W (pin 5) to ground.
[gpio]
chip = "gpiochip0"       # a name, path, number or label; on a Pi 5 write "pinctrl-rp1"
rs = 25                  # panel pin 4; a line name ("GPIO25") or "CHIP:OFFSET" also works
e = 24                   # panel pin 6
d4 = 23                  # panel pin 11
d5 = 17                  # panel pin 12
d6 = 18                  # panel pin 13
d7 = 22                  # panel pin 14
# rw = 27                # only where R/W is wired to a line
# reads = true           # only where the data lines can take the panel's 5 V
"#;

const I2C: &str = r#"
[i2c]
bus = 1                  # /dev/i2c-1
address = 0x27           # often 0x3f; `lcd doctor` says where something answers
expander = "pcf8574"     # or mcp23008
# For a board with other bits than the usual ones, set rs, rw, e and d4 to d7 here.
"#;

const ONE_LIGHT: &str = r#"
# [backlight]
# line = 12              # the line that switches it; or led = "NAME", a kernel LED
# active_low = true
"#;

const COLOURS: &str = "
# Switch each cathode to ground through a transistor: it draws more than a line can sink.
[backlight]
white = 12
red = 13
green = 19
# active_low = true
";

const BACKPACK_LIGHT: &str = "
# [backlight]
# line = 3               # the expander's bit
# active_low = true
";

const REST: &str = r#"
# [timing]
# oscillator_khz = 190   # lower it if characters go missing
# pulse = "2us"          # for long cables and level shifters

# [glyphs]
# "♥" = [0, 10, 31, 31, 14, 4, 0, 0]
"#;
