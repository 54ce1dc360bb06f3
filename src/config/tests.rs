use super::*;
use crate::{
    hardware::bus::gpio::Bias,
    hardware::hd44780::{Bitmap, Pin},
    screen::Backlight,
};

const CLEAN: &str = "[display]\nsize = \"20x4\"\nrom = \"a02\"\n\n[gpio]\nchip = \"gpiochip0\"\n\
                     rs = 25\ne = 24\nd4 = 23\nd5 = 17\nd6 = 18\nd7 = 22\n";

fn error(text: &str) -> String {
    Config::of_text(text).unwrap_err().to_string()
}

type PinBits = Vec<(Pin, u8)>;

/// Parses a config for an I2C expander. Returns the expander bit of each panel pin, and each
/// backlight bit with its level (`true` for high) when the backlight is on.
fn backpack_bits(text: &str) -> (PinBits, Vec<(u8, bool)>) {
    let config = Config::of_text(text).unwrap();
    let (
        Wiring::I2c(I2cWiring { receiver: Receiver::Backpack(backpack), .. }),
        Some(BacklightWiring::Expander(switches)),
    ) = (config.wiring, config.backlight)
    else {
        panic!("no backpack with a backlight in {text}");
    };
    let lit = switches.levels(&Backlight::On).into_iter().map(|(bit, high)| (bit.number(), high));
    (backpack.pinout.iter().map(|(pin, bit)| (pin, bit.number())).collect(), lit.collect())
}

#[test]
fn a_config_means_the_same_however_it_is_typed() {
    let clean = format!("{:?}", Config::of_text(CLEAN).unwrap());
    for text in [
        format!("\u{FEFF}{}", CLEAN.replace('\n', "  \r\n")),
        CLEAN.replace('\n', "\r"),
        CLEAN.to_uppercase(),
        format!("{CLEAN}rw = \"GND\""),
        format!("{CLEAN}rw = None"),
        CLEAN.replace('"', ""),
        CLEAN.replace("= \"", "= “").replace("\"\n", "” # it's curly\n"),
        CLEAN.replace(" = ", "\u{A0}=\t"),
        CLEAN.replace("\nd", "\n  db").replace("\ne ", "\nEN "),
        CLEAN.replace("25", "\"25\"").replace("17", "017 ; note").replace("20x4", "20*4"),
        CLEAN.replace("\"gpiochip0\"", "0").replace("a02", "ST7066U-0R"),
        CLEAN.replace("\"gpiochip0\"", "/dev/gpiochip0").replace("24", "\"gpiochip0:24\""),
    ] {
        assert_eq!(format!("{:?}", Config::of_text(&text).unwrap()), clean, "{text}");
    }
}

#[test]
fn every_mistake_is_told_at_once_with_its_line() {
    let text = CLEAN.replace("d7 = 22\n", "chp = 1\nreads = true\nrs = 3\n").replace("18", "17");
    assert_eq!(
        error(&text.replace("20x4", "4x20")),
        "the config has 6 mistakes:\n  \
         line 2: size cannot be `4x20`; columns come first: write 20x4\n  \
         line 5: `d7` is missing; add the line that D7 is on\n  \
         line 11: d5 and d6 are both on gpiochip0 line 17; give each its own\n  \
         line 12: unknown key `chp` in [gpio]; did you mean `chip`?\n  \
         line 13: `reads` needs `rw`; add it, or take `reads` out\n  \
         line 14: `rs = 3` repeats an earlier line; keep one of them"
    );
}

#[test]
fn each_kind_of_mistake_names_its_fix() {
    for (text, expected) in [
        (format!("{CLEAN}d0 = 5"), "take d0 to d3 out"),
        (format!("{CLEAN}DB4 = 5"), "`d4` is set on line 9 too"),
        (format!("{CLEAN}e2 = 5"), "only a 40x4 has `e2`"),
        (CLEAN.replace("20x4", "40x4"), "add `e2`"),
        (CLEAN.replace("25", "-1"), "give an offset"),
        (CLEAN.replace("a02", "a03"), "use one of a00, a02"),
        (CLEAN.replace("[gpio]", "[gpoi]"), "did you mean `gpio`?"),
        (CLEAN.replace("[gpio]", "[gpio"), "line 5: cannot read `[gpio`"),
        (CLEAN.replace("[display]", ""), "it belongs under [display]"),
        (format!("{CLEAN}[i2c]"), "take one of them out"),
        (format!("{CLEAN}[timing]\nwait = 'busy'"), "5 V"),
        (format!("{CLEAN}[timing]\npulse = 2"), "such as \"2us\""),
        (format!("{CLEAN}[backlight]\nline = 25"), "rs and line are both on"),
        (format!("{CLEAN}[glyphs]\nab = [1,2,3,4,5,6,7,8]"), "the one character"),
        (format!("{CLEAN}[glyphs]\na = [1,2,3,4,5,6,7,32]"), "wider than 5 dots"),
        (CLEAN.replace("rom =", "cols ="), "write size = \"16x2\" under [display]"),
        (CLEAN.replace("rom =", "charmap ="), "write rom = "),
        (format!("{CLEAN}data = [1, 2, 3, 4]"), "`d4` to `d7`"),
        (CLEAN.replace("\ne =", "\npin_EN ="), "write `e`"),
        (format!("{CLEAN}LCD_BACKLIGHT = 4"), "write `line` under [backlight]"),
        ("[i2c]\ni2c_expander = x".into(), "write `expander`"),
        ("[i2c]\nexpander = pcf85741".into(), "use one of pcf8574"),
        ("[i2c]\naddress = 27".into(), "did you mean 0x27?"),
        ("[i2c]\naddress = 0x50".into(), "0x20 to 0x27 and 0x38 to 0x3f"),
        ("[i2c]\nboard = grove-rbg".into(), "did you mean `grove-rgb`?"),
        ("[i2c]\nboard = grove\nrs = 1".into(), "has no expander; take `rs` out"),
        ("[i2c]\nboard = grove\nreads = true".into(), "until power-off"),
        ("[i2c]\nboard = grove\n[timing]\nwait = busy".into(), "until power-off"),
        ("[i2c]\nboard = grove\naddress = 0x7c".into(), "did you mean 0x3e?"),
        ("[i2c]\nboard = grove\n[display]\nsize = 40x4".into(), "one controller"),
        ("[i2c]\nboard = adafruit-plate\nexpander = pcf8574".into(), "take `expander` out"),
        ("[i2c]\nexpander = mcp23017\ne = 16".into(), "\"A0\" to \"B7\""),
        ("[i2c]\nboard = adafruit-plate\n[buttons]\nok = 13".into(), "e and ok are both on bit 13"),
        (format!("{CLEAN}[buttons]\nok = 25"), "rs and ok are both on"),
        (format!("{CLEAN}[buttons]\n\"a\\nb\" = 5"), "give it a word"),
        ("[i2c]\ne = 4".into(), "d4 and e are both on bit 4"),
    ] {
        assert!(error(&text).contains(expected), "{}", error(&text));
    }
}

#[test]
fn a_glyph_is_numbers_or_art_under_any_character() {
    let art = ["  #", " ###", "# # #", "  #", "  #", "  ##", " #", ""];
    let text = format!(
        "[glyphs]\n↑ = [4, 0x0E, 0b10101, 4, 4, 6, 8]\n\"=\" = {art:?}\n\"e\u{301}\" = '''\n{}\n'''",
        art.join("\n")
    );
    let arrow = Bitmap::from([4, 14, 21, 4, 4, 6, 8, 0]);
    assert_eq!(
        Config::of_text(&text).unwrap().charset.glyphs,
        ['↑', '=', 'é'].map(|key| (key, arrow)).into()
    );
}

#[test]
fn a_string_of_several_lines_is_left_as_it_is() {
    let art = ".===.\n=...=\n".repeat(4);
    let config =
        Config::of_text(&format!("[glyphs]\na = '''\n{art}'''\n[display]\nsize = 8x2")).unwrap();
    assert_eq!(config.charset.glyphs[&'a'].rows(), [14, 17, 14, 17, 14, 17, 14, 17]);
    assert_eq!(config.size().to_string(), "8x2");
}

#[test]
fn masks_are_one_mistake_with_the_bits_to_write() {
    assert_eq!(
        error(
            "[i2c]\nrs=0x01\nrw=2\ne=0x04\nd4=0x10\nd5=0x20\nd6=0x40\nd7=0x80\n[backlight]\nline=8"
        ),
        "the config: line 2: these are masks, and lcd takes bits; write rs = 0, rw = 1, e = 2, \
         d4 = 4, d5 = 5, d6 = 6, d7 = 7, line = 3"
    );
}

#[test]
fn each_backpack_gets_its_usual_bits() {
    use Pin::*;
    let usual = [(Rs, 0), (Rw, 1), (E, 2), (D4, 4), (D5, 5), (D6, 6), (D7, 7)];
    assert_eq!(backpack_bits("[i2c]"), (usual.into(), vec![(3, true)]));
    assert_eq!(backpack_bits("[i2c]\nexpander = PCF8574AT").0, usual);
    assert!(!backpack_bits("[i2c]\nrw = GND").0.contains(&(Rw, 1)));
    let adafruit = [(Rs, 1), (E, 2), (D4, 3), (D5, 4), (D6, 5), (D7, 6)];
    assert_eq!(backpack_bits("[i2c]\nexpander = MCP23008"), (adafruit.into(), vec![(7, true)]));
    let mjkdz = "[i2c]\nrs=6\nrw=5\ne=4\nd4=0\nd5=1\nd6=2\nd7=3\n[backlight]\nactive_low=true";
    assert_eq!(backpack_bits(mjkdz).1, [(7, false)]);
    assert_eq!(backpack_bits("[i2c]\nboard = mjkdz"), backpack_bits(mjkdz));
}

#[test]
fn the_advice_for_other_tools_keys_gives_those_tools_wiring() {
    use Pin::*;
    assert!(error("[i2c]\nBacklightInvert = yes").contains("active_low = false for LCDproc's"));
    assert!(error("[i2c]\nPort = 0x27").contains("LCDproc's Port as `address`"));
    assert!(error("[display]\nCharMap = hd44780_cp1251").contains("for a02"));

    let advice = error("[i2c]\ngpio_bank = A");
    for (keys, first) in [
        ("board = \"adafruit-backpack\" and expander = \"mcp23017\"", 0),
        (
            "expander = \"mcp23017\", rs = 9, e = 10, d4 = 11, d5 = 12, d6 = 13, d7 = 14, and line = 15",
            8,
        ),
    ] {
        assert!(advice.contains(keys), "{advice}");
        let keys =
            keys.replace(", and ", "\n[backlight]\n").replace(", ", "\n").replace(" and ", "\n");
        let rplcd = [(Rs, 1), (E, 2), (D4, 3), (D5, 4), (D6, 5), (D7, 6)];
        let pins = rplcd.map(|(pin, bit)| (pin, first + bit)).into();
        assert_eq!(backpack_bits(&format!("[i2c]\n{keys}")), (pins, vec![(first + 7, true)]));
    }
}

#[test]
fn a_key_beside_a_board_overrides_that_one_thing() {
    use Pin::*;
    let plate = "[i2c]\nboard = 'Adafruit plate'\n";
    let pins = [(Rs, 15), (Rw, 14), (E, 13), (D4, 12), (D5, 11), (D6, 10), (D7, 9)];
    let lights = vec![(6, false), (7, false), (8, false)];
    assert_eq!(backpack_bits(plate), (pins.into(), lights.clone()));
    assert_eq!(backpack_bits("[i2c]\nexpander = MCP23017-E/SP"), (pins.into(), lights));
    assert!(backpack_bits(&format!("{plate}e = A5")).0.contains(&(E, 5)));
    let moved = backpack_bits(&format!("{plate}[backlight]\nred = GPA5\nactive_low = no")).1;
    assert_eq!(moved, [(5, true), (7, true), (8, true)]);
    assert_eq!(backpack_bits(&format!("{plate}[backlight]\nline = 5")).1, [(5, false)]);
    assert_eq!(backpack_bits("[i2c]\nboard = mjkdz").1, [(7, false)]);
}

#[test]
fn an_mcp23017_with_bits_of_its_own_is_not_taken_for_the_plate() {
    let config =
        Config::of_text("[i2c]\nexpander = mcp23017\nrs=0\ne=1\nd4=2\nd5=3\nd6=4\nd7=5").unwrap();
    assert!(config.backlight.is_none() && config.buttons.is_empty());
    assert!(config.ensure_readable("busy").is_err());
}

#[test]
fn buttons_join_the_boards_and_replace_those_of_the_same_name_or_bit() {
    let buttons = |text: &str| {
        let mut found = Vec::new();
        for Button { name, contact } in Config::of_text(text).unwrap().buttons {
            found.push(match contact {
                Contact::Bit(bit) => format!("{name}:{}", bit.number()),
                Contact::Line(_, Bias::PullUp) => format!("{name}:line"),
                Contact::Line(_, Bias::PullDown) => format!("{name}:raised"),
            });
        }
        found.join(" ")
    };
    let plate = "[i2c]\nboard = adafruit-plate\n[buttons]\n";
    assert_eq!(buttons(plate), "select:0 right:1 down:2 up:3 left:4");
    assert_eq!(
        buttons(&format!("{plate}OK = 0\nleft = A5\nnext = 26\nup = GPIO3")),
        "OK:0 left:5 next:line up:line right:1 down:2"
    );
    assert_eq!(buttons("[i2c]\n[buttons]\nnext = 3"), "next:line");
    for (setting, expected) in [
        ("active_low = false", "next:raised"),
        ("Active-Low = False", "next:raised"),
        ("active_low = no", "next:raised"),
        ("active_low = 'Off'", "next:raised"),
        ("active_low = true", "next:line"),
        ("active_low = yes", "next:line"),
        ("active_low = on", "next:line"),
        ("active_low = 1", "active_low:line next:line"),
        ("active_low = 0", "active_low:line next:line"),
    ] {
        assert_eq!(buttons(&format!("[buttons]\nnext = 3\n{setting}")), expected);
    }
}

#[test]
fn every_starter_config_is_valid_as_it_is_and_with_its_settings_uncommented() {
    let is_setting = |line: &&str| line.starts_with('[') || line.contains(" = ");
    for module in MODULES.map(Some).into_iter().chain([None]) {
        for board in BOARDS.iter().map(Some).chain([None]) {
            let i2c = board.map(|board| Guess::new(Some(board), &search::BusSearch::default()));
            let text =
                starter::text(&starter::Starter { module, size: None, i2c, pins: None }).unwrap();
            let mut uncommented = String::new();
            for line in text.lines().filter(|line| !line.contains("split")) {
                uncommented += line.strip_prefix("# ").filter(is_setting).unwrap_or(line);
                uncommented += "\n";
            }
            for text in [text, uncommented] {
                let config = Config::parse(&text, None, Purpose::Hardware, |_, _| {}).unwrap();
                assert_eq!(config.i2c().map(|i2c| i2c.board.name), board.map(|board| board.name));
            }
        }
    }
}
