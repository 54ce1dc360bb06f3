//! Properties that hold for any input, and for any history of commands and faults.

use std::time::Duration;

use proptest::{
    collection::vec,
    prelude::*,
    sample::select,
    test_runner::{Config, RngSeed},
};

use super::*;
use crate::{
    bus::parallel::{Parallel, Setup},
    hd44780::{BusTiming, Col, Driver, Geometry, Model, Origin, Profile, Script, Timing, Width},
    sim::{Circuit, Conditions, Glass, Hardware},
    text::{Align, Charset, Layout, Stream, font, glyph_file},
};

const WRITER: Writer = Writer(1);

fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(44780),
        failure_persistence: None,
        ..Config::default()
    }
}

/// Bytes that are often nearly meaningful, since uniform noise reaches little of any parser.
fn bytes_from(fragments: &'static str) -> impl Strategy<Value = Vec<u8>> {
    let known =
        select(fragments.split('~').collect::<Vec<_>>()).prop_map(|it| it.as_bytes().to_vec());
    let character = any::<char>().prop_map(|it| it.to_string().into_bytes());
    vec(prop_oneof![6 => known, 1 => character, 1 => vec(any::<u8>(), 1..3)], 0..60)
        .prop_map(|it| it.concat())
}

const TEXT: &str = "a~ ~\n~\r~\t~\x08~\0~\x01~\x1B[~2J~m~\\~\\0~é~Ж~\u{5D0}~(~\u{301}~\u{200D}~😀~ガ~北~\u{10FF00}";
const GLYPH: &str =
    "#~.~..#..\n~ ~\n~,~0~1~31~0x~B0~{~}~(~)~\"~/*~//~P1~P4~5 8\n~#define a_width 5\n~_bits";

/// Any region of a panel of `size`, from four numbers.
fn region_of(size: Size, [a, b, c, d]: [usize; 4]) -> Region {
    let (first, col) = (a % size.rows() + 1, c % size.cols());
    let rows = format!("{first}-{}", first + b % (size.rows() + 1 - first)).parse().ok();
    Region::new(size, rows, Col::from_index(col), Some(d % (size.cols() - col) + 1)).unwrap()
}

fn print(screen: &mut Screen, region: Region, bytes: &[u8], wraps: bool) {
    let lines = Stream::lines_of(bytes, false).unwrap();
    let (width, height) = (region.width(), region.height());
    let layout = Layout { width, height, indent: 0, align: Align::Center, wraps };
    screen.write(Area::Region(region), WRITER, &Charset::default(), |it| {
        layout.last_page(&lines, it)
    });
}

/// The dots or the ROM code of each cell, whichever slot holds them.
fn looks(screen: &Screen) -> Vec<Result<u8, Bitmap>> {
    let look = |(_, cell): (Position, Cell)| match cell.code {
        Code::Slot(slot) => Err(screen.glyph(slot).unwrap().bitmap()),
        code => Ok(code.into()),
    };
    screen.cells().map(look).collect()
}

#[derive(Clone, Debug)]
enum Command {
    Print([usize; 4], Vec<u8>),
    Load(u8, [u8; 8]),
    Free(u8),
    Cursor(usize, CursorStyle),
    Display(bool),
}

impl Command {
    fn any() -> impl Strategy<Value = Self> {
        prop_oneof![
            4 => (any::<[usize; 4]>(), bytes_from("a~b~ ~\n~é~Ж~€~♥~↑~▁~▂~▃~▄~ç~ø~þ")).prop_map(|(at, text)| Self::Print(at, text)),
            1 => any::<(u8, [u8; 8])>().prop_map(|(slot, rows)| Self::Load(slot, rows)),
            1 => any::<u8>().prop_map(Self::Free),
            1 => (any::<usize>(), select(&CursorStyle::ALL[..])).prop_map(|(at, it)| Self::Cursor(at, it)),
            1 => prop::bool::weighted(0.8).prop_map(Self::Display),
        ]
    }

    fn apply(&self, screen: &mut Screen) {
        match *self {
            Self::Print(at, ref text) => print(screen, region_of(screen.size, at), text, true),
            Self::Load(slot, rows) => screen.load(
                &[Load { slot: slot.into(), bitmap: rows.into(), binding: None }],
                &Charset::default(),
            ),
            Self::Free(slot) => screen.free(slot.into()),
            Self::Cursor(cell, style) => {
                let position = screen.size.positions().nth(cell % screen.cells.len()).unwrap();
                screen.cursor = Cursor { position, style };
            }
            Self::Display(is_on) => screen.is_on = is_on,
        }
    }
}

/// Noise, power cuts and a killed writer, in the words of `--sim`.
fn mishaps() -> impl Strategy<Value = Vec<String>> {
    let glitch =
        any::<(bool, u8)>().prop_map(|(rs, bits)| format!("glitch={}:{bits:x}", u8::from(rs)));
    let cut = (0..500).prop_map(|changes| format!("cut={changes}"));
    vec(prop_oneof![6 => glitch, 1 => Just("power-cycle".into()), 2 => cut], 0..4)
}

fn glass_of(screen: &Screen) -> Glass {
    let lit = || screen.cells.iter().map(|cell| Some(cell.code).filter(|_| screen.is_on));
    let glyph = |code| match code {
        Some(Code::Slot(slot)) => screen.glyph(slot).map(Glyph::bitmap),
        _ => None,
    };
    let Cursor { position, style } = screen.cursor;
    Glass {
        codes: lit().map(|code| code.map(u8::from)).collect(),
        glyphs: lit().map(glyph).collect(),
        cursors: (screen.is_on && style != CursorStyle::Off)
            .then_some((position, style))
            .into_iter()
            .collect(),
    }
}

/// Returns whether the frame was finished.
fn send(
    circuit: &mut Circuit,
    width: Width,
    profile: Profile,
    origin: Origin,
    script: &Script,
) -> bool {
    circuit.take_pins();
    let setup = Setup { width, timing: BusTiming::stretched(Duration::ZERO), may_read: false };
    let mut bus = Parallel::new(circuit, setup);
    let mut driver = Driver::new(&mut bus, profile);
    driver
        .resynchronise(origin)
        .and_then(|()| driver.play(script))
        .and_then(|()| driver.finish())
        .is_ok()
}

#[test]
fn the_quick_resynchronisation_recovers_from_any_two_pulses_of_noise() {
    let geometry = Geometry::plain("8x2".parse().unwrap());
    let (profile, mut screen) = (
        Profile { geometry, timing: Timing::default(), font: <_>::default() },
        Screen::blank(geometry.size()),
    );
    print(&mut screen, Region::whole(geometry.size()), b"in step", false);
    let script = paint::everything(&screen, geometry);
    let pulses = || (0..32).map(|pulse| format!("glitch={}:{:x}f", pulse / 16, pulse % 16));
    for (width, origin) in
        [(Width::Four, Origin::Idle), (Width::Four, Origin::Painted), (Width::Eight, Origin::Idle)]
    {
        let mut painted =
            Circuit::new(Hardware::cold(Model::Hd44780), width, Conditions::default());
        send(&mut painted, width, profile, Origin::Unknown, &script);
        for noise in pulses().flat_map(|one| pulses().map(move |two| format!("{one},{two}"))) {
            let mut circuit = Circuit::new(painted.hardware.clone(), width, noise.parse().unwrap());
            send(&mut circuit, width, profile, origin, &script);
            assert_eq!(
                (circuit.glass(geometry), circuit.faults()),
                (glass_of(&screen), vec![]),
                "{noise}"
            );
        }
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_glass_equals_the_record_after_any_commands_and_faults(
        size in select(&["8x1", "16x1split", "16x2", "16x4", "20x4", "40x2", "40x4"][..]),
        width in select(&[Width::Four, Width::Eight][..]),
        model in select(&[Model::Hd44780, Model::Ws0010][..]),
        history in vec((Command::any(), mishaps()), 1..8),
    ) {
        let geometry: Geometry = size.parse::<Conditions>().unwrap().geometry.unwrap();
        let profile = Profile { geometry, timing: Timing { model, ..Timing::default() }, font: <_>::default() };
        let (mut hardware, mut screen) = (Hardware::cold(model), Screen::blank(geometry.size()));
        let mut shown = None;
        for (command, mishaps) in history {
            command.apply(&mut screen);
            let origin = if shown.is_some() { Origin::Idle } else { Origin::Unknown };
            let script = match shown.take().filter(|_| mishaps.is_empty()) {
                Some(shown) => paint::changes(&shown, &screen, geometry),
                None => paint::everything(&screen, geometry),
            };
            let mut circuit = Circuit::new(hardware, width, mishaps.join(",").parse().unwrap());
            if send(&mut circuit, width, profile, origin, &script) {
                prop_assert_eq!(circuit.glass(geometry), glass_of(&screen));
                prop_assert_eq!(circuit.faults(), []);
                shown = Some(screen.clone());
            }
            hardware = circuit.hardware;
        }
    }

    #[test]
    fn no_text_changes_a_cell_outside_its_region_or_names_a_slot(
        text in bytes_from(TEXT),
        at in any::<[usize; 4]>(),
        wraps in any::<bool>(),
    ) {
        let mut screen = Screen::blank(Size::TWENTY_BY_FOUR);
        let secret = Bitmap::from([1, 2, 3, 4, 5, 6, 7, 8]);
        screen.load(&[Load { slot: Slot::from(0), bitmap: secret, binding: None }], &Charset::default());
        print(&mut screen, Region::whole(Size::TWENTY_BY_FOUR), "çøþ € Ж text ".repeat(7).as_bytes(), true);
        let (before, region) = (looks(&screen), region_of(screen.size, at));

        print(&mut screen, region, &text, wraps);
        for (((position, cell), new), old) in screen.cells().zip(looks(&screen)).zip(before) {
            prop_assert!(region.contains(position) || new == old);
            // A slot is reached only as the font's picture of the cell's own character.
            prop_assert!(new.is_ok() || new.err() == cell.text.and_then(font::glyph));
        }
    }
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn any_file_is_glyphs_or_a_flaw_on_one_of_its_lines(bytes in bytes_from(GLYPH)) {
        match glyph_file::parse(&bytes) {
            Ok(glyphs) => prop_assert!(!glyphs.is_empty()),
            Err(flaw) => prop_assert!((1..=bytes.len() + 1).contains(&flaw.line)),
        }
    }

    #[test]
    fn no_line_holds_a_control_character_but_tab(bytes in bytes_from(TEXT), escapes in any::<bool>()) {
        for line in Stream::lines_of(&bytes, escapes).unwrap_or_default() {
            prop_assert!(!line.contains(|it: char| it.is_control() && it != '\t'), "{:?}", line);
        }
    }
}
