//! Property tests: invariants that hold for any input, and for any history of commands and faults.

#![allow(clippy::unwrap_used, reason = "a test reports a failure by panicking")]

use std::time::Duration;

use lcd::internals::{
    Align, Area, Backlight, Backlog, Bitmap, Block, BusTiming, Canvas, Charset, Circuit, Code, Col,
    Conditions, Cursor, CursorStyle, Driver, Geometry, Glass, Hardware, Keep, LastLine, Layout,
    Load, MODELS, MarqueeRow, ModelId, Motion, Newest, Origin, Parallel, Piece, Plan, Printer,
    Profile, Record, Region, Screen, Script, Setup, Size, Slot, State, Stream, Transport,
    Typesetter, Uptime, Width, Writer, decode_file, font, glyph_file, is_spellable, paint, windows,
};
use proptest::{
    collection::vec,
    prelude::*,
    sample::select,
    test_runner::{Config, RngSeed},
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

/// Generates byte strings that consist mostly of the `~`-separated `fragments`, mixed with some
/// random characters and bytes. Purely random bytes would exercise very little of a parser.
fn bytes_from(fragments: &'static str) -> impl Strategy<Value = Vec<u8>> {
    let known =
        select(fragments.split('~').collect::<Vec<_>>()).prop_map(|text| text.as_bytes().to_vec());
    let character = any::<char>().prop_map(|c| c.to_string().into_bytes());
    vec(prop_oneof![6 => known, 1 => character, 1 => vec(any::<u8>(), 1..3)], 0..60)
        .prop_map(|parts| parts.concat())
}

const TEXT: &str = "a~ ~\n~\r~\t~\x08~\0~\x01~\x1B[~2J~m~\\~\\0~é~Ж~\u{5D0}~(~\u{301}~\u{200D}~😀~ガ~北~\u{10FF00}";
const GLYPH: &str = "#~.~..#..\n~ ~\n~,~0~1~31~0x~B0~{~}~(~)~\"~/*~//~P1~P4~5 8\n~#define a_width 5\n~_bits~a=~[8]~createChar(~a~:~-~'~\\x04~|~Row1~;~enum~+";

/// Statements, separated by `~`, that may surround a glyph's definition in a program's source code.
/// None of them loads a glyph.
const STATEMENTS: &str = "int pins[] = {2, 3, 4, 5, 6, 7, 8, 9};~leds = [9, 8, 7, 6, 5, 4, 3, 2]~\
    lcd = Lcd(12, 11, 10, 5, 4, 3, 2)~lcd.cursor_pos = (1, 0)~#define N 8~n = 3~# it's (a comment~\
    /* byte g[8] = {1, 1, 1, 1, 1, 1, 1, 1}; */~// lcd.createChar(1, pins);~puts(\"{1, 2} /*\");~\
    byte id[8] = {0x28, 0x61, 0x64, 0x12, 0x3C, 0x7C, 0x2F, 0x27};~for (i = 0; i < 8; i++) { f(i); }~\
    int tune[] = {262, 196, 196, 220, 196, 0, 247, 262};~void loop() {~}~if x == 1:~half = n // 2";
const DEFINITIONS: &str = "byte g[8] = {ROWS};~g = (ROWS)~g = bytearray([ROWS])~#define g {ROWS}~\
    const g: [u8; 8] = [ROWS];~static const uint8_t g[] PROGMEM =\n{\nROWS,\n};";
const LOADS: &str = "~lcd.createChar(0, g);~lcd.create_char(7, g)~custom_char(n, bytes(g))";

fn one_of(choices: &'static str) -> impl Strategy<Value = &'static str> {
    select(choices.split('~').collect::<Vec<_>>())
}

/// Maps four arbitrary numbers to a valid region of a panel of `size`. They choose its first row,
/// its height, its first column and its width.
fn region_of(size: Size, [a, b, c, d]: [usize; 4]) -> Region {
    let (first, col) = (a % size.rows() + 1, c % size.cols());
    let rows = format!("{first}-{}", first + b % (size.rows() + 1 - first)).parse().ok();
    Region::new(size, rows, Col::from_index(col), Some(d % (size.cols() - col) + 1)).unwrap()
}

fn print(screen: &mut Screen, region: Region, bytes: &[u8], wraps: bool) {
    let lines = Stream::lines_of(bytes, false).unwrap();
    let (width, height) = (region.width(), region.height());
    let layout = Layout { width, height, indent: 0, align: Align::Center, wraps };
    screen.write(Area::Region(region), WRITER, &Charset::default(), |typesetter| {
        layout.last_block(&lines, LastLine::Finished, typesetter)
    });
}

/// Returns the appearance of each cell: `Ok` with its ROM code, or `Err` with the bitmap of its
/// custom glyph. The result does not depend on which slot holds a glyph.
fn looks(screen: &Screen) -> Vec<Result<u8, Bitmap>> {
    let mut looks = Vec::new();
    for (_, cell) in screen.cells() {
        looks.push(match cell.code {
            Code::Slot(slot) => Err(screen.bitmap(slot).unwrap()),
            code => Ok(code.into()),
        });
    }
    looks
}

#[derive(Clone, Debug)]
enum Command {
    Print([usize; 4], Vec<u8>),
    Load(u8, [u8; 8]),
    Free(u8),
    Cursor(usize, CursorStyle),
    Display(bool),
    Backlight(bool),
    /// A `Print` or a `Backlight` that is shown as a notice for the given number of seconds. The
    /// notice is left to expire, as if its command had been killed, unless a `Signal` removes it.
    Notice(Box<Self>, u64),
    /// The command that ran at the given second receives a signal, and so removes its notice.
    Signal(u32),
}

impl Command {
    fn any() -> impl Strategy<Value = Self> {
        let text = bytes_from("a~b~ ~\n~é~Ж~€~♥~↑~▁~▂~▃~▄~ç~ø~þ");
        let print = (any::<[usize; 4]>(), text).prop_map(|(at, text)| Self::Print(at, text));
        let timed = prop_oneof![4 => print, 1 => any::<bool>().prop_map(Self::Backlight)].boxed();
        let styles = select(&CursorStyle::ALL[..]);
        prop_oneof![
            4 => timed.clone(),
            4 => (timed, 1..6_u64).prop_map(|(inner, time)| Self::Notice(inner.into(), time)),
            1 => (0..8_u32).prop_map(Self::Signal),
            1 => any::<(u8, [u8; 8])>().prop_map(|(slot, rows)| Self::Load(slot, rows)),
            1 => any::<u8>().prop_map(Self::Free),
            1 => (any::<usize>(), styles).prop_map(|(at, style)| Self::Cursor(at, style)),
            1 => prop::bool::weighted(0.8).prop_map(Self::Display),
        ]
    }

    /// Applies the command to `record` as if it ran `second` seconds after boot. That number also
    /// serves as the command's writer ID.
    fn apply(&self, record: &mut Record, second: u32, charset: &Charset) {
        let now = Uptime::BOOT + Duration::from_secs(second.into());
        record.notices.expire(now);
        let writer = if let Self::Signal(earlier) = *self { earlier } else { second };
        self.draw(&mut Canvas::new(record, charset, Writer(writer), now), charset);
    }

    fn draw(&self, canvas: &mut Canvas<'_>, charset: &Charset) {
        let size = canvas.base().size();
        match *self {
            Self::Print(at, ref text) => {
                let mut printer = Printer::plain(region_of(size, at), Keep::Newest);
                printer.wraps = true;
                printer.print(canvas, &Stream::lines_of(text, false).unwrap()).unwrap();
            }
            Self::Load(slot, rows) => {
                let load = Load { slot: slot.into(), bitmap: rows.into(), binding: None };
                canvas.base().load(&[load], charset);
            }
            Self::Free(slot) => canvas.base().free(slot.into()),
            Self::Cursor(cell, style) => {
                let position = size.positions().nth(cell % size.positions().count()).unwrap();
                canvas.base().cursor = Cursor { position, style };
            }
            Self::Display(is_on) => canvas.base().is_on = is_on,
            Self::Backlight(is_on) => {
                canvas.set_backlight(if is_on { Backlight::On } else { Backlight::Off });
            }
            Self::Notice(ref inner, seconds) => {
                canvas.notice_time = Some(Duration::from_secs(seconds));
                inner.draw(canvas, charset);
            }
            Self::Signal(_) => canvas.remove_notice(),
        }
    }
}

/// Generates up to three faults in the syntax of `--sim`: noise on E, a power cut, or a process
/// that is killed in the middle of a frame.
fn mishaps() -> impl Strategy<Value = Vec<String>> {
    let glitch =
        any::<(bool, u8)>().prop_map(|(rs, bits)| format!("glitch={}:{bits:x}", u8::from(rs)));
    let cut = (0..500).prop_map(|changes| format!("cut={changes}"));
    vec(prop_oneof![6 => glitch, 1 => Just("power-cycle".into()), 2 => cut], 0..4)
}

fn glass_of(screen: &Screen) -> Glass {
    let mut glass = Glass { codes: Vec::new(), glyphs: Vec::new(), cursors: Vec::new() };
    for (_, cell) in screen.cells() {
        glass.codes.push(if screen.is_on { Some(cell.code.into()) } else { None });
        glass.glyphs.push(match cell.code {
            Code::Slot(slot) if screen.is_on => screen.bitmap(slot),
            _ => None,
        });
    }
    let Cursor { position, style } = screen.cursor;
    if screen.is_on && style != CursorStyle::Off {
        glass.cursors.push((position, style));
    }
    glass
}

/// Resynchronises the simulated controller and sends `script` to it through the real driver.
/// Returns false if the frame was cut short.
fn send(
    circuit: &mut Circuit,
    width: Width,
    profile: Profile,
    origin: Origin,
    script: &Script,
) -> bool {
    circuit.take_pins();
    let setup = Setup { width, timing: BusTiming::stretched(Duration::ZERO), may_read: false };
    let mut driver = Driver::new(Parallel::new(circuit, setup), profile);
    driver
        .resynchronise(origin)
        .and_then(|()| driver.play(script))
        .and_then(|()| driver.finish())
        .is_ok()
}

#[test]
fn the_quick_resynchronisation_recovers_from_any_two_pulses_of_noise() {
    let geometry = Geometry::plain("8x2".parse().unwrap());
    let profile = Profile::new(&MODELS[0], geometry);
    let mut screen = Screen::blank(geometry.size());
    print(&mut screen, Region::whole(geometry.size()), b"in step", false);
    let script = paint::everything(&screen, geometry);
    let pulses = || (0..32).map(|pulse| format!("glitch={}:{:x}f", pulse / 16, pulse % 16));
    for (width, origin) in [
        (Width::Four, Origin::Idle),
        (Width::Four, Origin::IdleAfterRepaint),
        (Width::Eight, Origin::Idle),
    ] {
        let mut painted =
            Circuit::new(Hardware::cold(ModelId::Hd44780), width, Conditions::default());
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
    fn the_glass_equals_the_record_after_any_commands_notices_and_faults(
        size in select(&["8x1", "16x1split", "16x2", "16x4", "20x4", "40x2", "40x4"][..]),
        width in select(&[Width::Four, Width::Eight][..]),
        model in select(MODELS.iter().collect::<Vec<_>>()),
        history in vec((Command::any(), mishaps()), 1..12),
    ) {
        let geometry: Geometry = size.parse::<Conditions>().unwrap().geometry.unwrap();
        let profile = Profile::new(model, geometry);
        let charset = Charset::default();
        let mut hardware = Hardware::cold(model.id);
        let mut record = Record::blank(geometry.size());
        let mut without_notices = record.clone();
        for (second, (command, mishaps)) in (0..).zip(history) {
            command.apply(&mut record, second, &charset);
            if !matches!(command, Command::Notice(..)) {
                command.apply(&mut without_notices, second, &charset);
            }
            // The record cannot know about a fault, and only a full repaint repairs the damage. So
            // ask for a full repaint whenever this step has a fault.
            let wanted = record.flatten(&charset);
            let plan = record.plan(&wanted, !mishaps.is_empty());
            let (origin, script) =
                plan.transfers(record.origin(false), &record.shown, &wanted, geometry);
            let mut circuit = Circuit::new(hardware, width, mishaps.join(",").parse().unwrap());
            let is_finished =
                plan == Plan::Nothing || send(&mut circuit, width, profile, origin, &script);
            if is_finished {
                prop_assert_eq!(circuit.glass(geometry), glass_of(&wanted));
                prop_assert_eq!(circuit.faults(), []);
            }
            record.state = if is_finished { State::Painted } else { State::Unknown };
            record.shown = wanted;
            hardware = circuit.hardware;
        }
        record.notices.expire(Uptime::BOOT + Duration::from_secs(60));
        prop_assert_eq!(record.flatten(&charset), without_notices.flatten(&charset));
    }

    #[test]
    fn no_text_changes_a_cell_outside_its_region_or_names_a_slot(
        text in bytes_from(TEXT),
        at in any::<[usize; 4]>(),
        wraps in any::<bool>(),
    ) {
        let mut screen = Screen::blank(Size::TWENTY_BY_FOUR);
        let secret = Bitmap::from([1, 2, 3, 4, 5, 6, 7, 8]);
        let load = Load { slot: Slot::from(0), bitmap: secret, binding: None };
        screen.load(&[load], &Charset::default());
        let filler = "çøþ € Ж text ".repeat(7);
        print(&mut screen, Region::whole(Size::TWENTY_BY_FOUR), filler.as_bytes(), true);
        let (before, region) = (looks(&screen), region_of(screen.size(), at));

        print(&mut screen, region, &text, wraps);
        for (((position, cell), new), old) in screen.cells().zip(looks(&screen)).zip(before) {
            prop_assert!(region.contains(position) || new == old);
            // A cell may show a custom glyph only if that is the font's glyph for the cell's own
            // character. The text must never be able to select a slot directly.
            prop_assert!(new.is_ok() || new.err() == cell.text.and_then(font::glyph));
        }
    }
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn any_file_is_glyphs_or_a_flaw_on_one_of_its_lines(bytes in bytes_from(GLYPH)) {
        match glyph_file::parse(&bytes, &[]) {
            Ok(glyphs) => prop_assert!(!glyphs.is_empty()),
            Err(flaw) => {
                let line_ends = decode_file(&bytes).matches('\n').count();
                prop_assert!((1..=line_ends + 1).contains(&flaw.line), "line {}", flaw.line);
            }
        }
    }

    #[test]
    fn a_glyph_in_any_program_loads_as_itself_or_is_refused(
        rows in prop::array::uniform8(0..32_u8),
        base in 0..3,
        definition in one_of(DEFINITIONS),
        load in one_of(LOADS),
        around in prop::array::uniform3(vec(one_of(STATEMENTS), 0..4)),
    ) {
        let numbers = rows.map(|row| match base {
            0 => format!("B{row:05b}"),
            1 => format!("{row:#04x}"),
            _ => row.to_string(),
        });
        let definition = definition.replace("ROWS", &numbers.join(", "));
        let [before, between, after] = around.map(|statements| statements.join("\n"));
        let source = [&before, &definition, &between, load, &after].join("\n");
        match glyph_file::parse(source.as_bytes(), &[]) {
            Ok(glyphs) => {
                let loaded: Vec<_> = glyphs.iter().map(|glyph| glyph.bitmap.rows()).collect();
                prop_assert_eq!(loaded, [rows], "{}", source);
            }
            Err(flaw) => prop_assert!(load.is_empty(), "{} in\n{}", flaw, source),
        }
    }

    #[test]
    fn no_line_holds_a_control_character_but_tab(
        bytes in bytes_from(TEXT),
        escapes in any::<bool>(),
    ) {
        for line in Stream::lines_of(&bytes, escapes).unwrap_or_default() {
            prop_assert!(!line.contains(|c: char| c.is_control() && c != '\t'), "{:?}", line);
        }
    }
}

/// Words with many different glyphs, in several alphabets.
const WORDS: &str =
    "a~water~floor~ALARM~Grünen~zażółć~gęślą~çeviri~Желтый~дождь~καλά~שלום~21°C~晴れ~باران";
/// Pairs of marks to put around a word. The ROM of the tests lacks nearly all of them.
const MARKS: &str = "«»~“”~„“~‘’~¿…~¡†";

/// Returns the screen that `print --wrap` leaves for `bytes`, as an argument or through a pipe.
fn wrapped(size: Size, bytes: &[u8], keep: Keep) -> Screen {
    let mut backlog = if keep == Keep::First { Newest::all() } else { Newest::new(size.rows()) };
    backlog.wrap_width = Some(size.cols());
    Stream::new(false).feed(bytes, true, &mut backlog).unwrap();
    let (mut record, charset) = (Record::blank(size), Charset::default());
    let mut printer = Printer { wraps: true, ..Printer::plain(Region::whole(size), keep) };
    let mut canvas = Canvas::new(&mut record, &charset, WRITER, Uptime::BOOT);
    printer.print(&mut canvas, &backlog.take(None).lines).unwrap();
    record.base
}

/// Returns what the rows of `scroll` and `watch` show before their first step.
fn first_window(
    lines: &[String],
    width: usize,
    align: Align,
    typesetter: &Typesetter<'_>,
) -> Vec<Vec<Piece>> {
    let mut rows = Vec::new();
    for line in lines {
        let mut row = MarqueeRow::new(width, align, Motion::default());
        row.set_line(line);
        rows.push(row);
    }
    windows(&mut rows, typesetter)
}

/// Returns the letters that `line` shows on a large panel, from `print` and from a marquee.
fn letters_shown(line: &str) -> [Vec<char>; 2] {
    let size: Size = "40x4".parse().unwrap();
    let printed = wrapped(size, line.as_bytes(), Keep::First);
    let charset = Charset::default();
    let window =
        first_window(&[line.into()], 160, Align::Left, &Typesetter::new(&charset)).concat();
    let texts: [Vec<char>; 2] = [
        printed.cells().filter_map(|(_, cell)| cell.text).collect(),
        window.iter().filter_map(|piece| piece.text).collect(),
    ];
    texts.map(|mut text| {
        text.retain(|character| character.is_alphabetic());
        text.sort_unstable();
        text
    })
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_message_of_one_line_shows_the_same_from_an_argument_as_from_a_pipe(
        words in vec(one_of(WORDS), 1..20),
        ending in one_of("~\n~\r\n"),
        size in one_of("8x1~16x2~20x4"),
    ) {
        let (size, line) = (size.parse().unwrap(), words.join(" "));
        let piped = wrapped(size, format!("{line}{ending}").as_bytes(), Keep::Newest);
        prop_assert_eq!(piped, wrapped(size, line.as_bytes(), Keep::First));
    }

    #[test]
    fn adding_punctuation_never_costs_a_letter_its_glyph(
        // The order of right-to-left words decides who gets the slots, and marks may change it.
        words in vec((one_of(WORDS).prop_filter("", |word| *word != "שלום"), one_of(MARKS)), 1..6),
    ) {
        let bare: Vec<_> = words.iter().map(|&(word, _)| word).collect();
        let mut marked = Vec::new();
        for (word, marks) in &words {
            let mut marks = marks.chars();
            marked.push(format!("{}{word}{}", marks.next().unwrap(), marks.as_str()));
        }
        prop_assert_eq!(letters_shown(&marked.join(" ")), letters_shown(&bare.join(" ")));
    }

    #[test]
    fn a_line_of_utf8_that_is_cut_anywhere_shows_its_whole_characters(
        words in vec(one_of(WORDS), 1..6),
        cut in any::<prop::sample::Index>(),
    ) {
        let line = format!("é {}", words.join(" "));
        let end = 2 + cut.index(line.len() - 1);
        let whole = (0..=end).rev().find_map(|end| line.get(..end)).unwrap();
        let lines = Stream::lines_of(&[&line.as_bytes()[..end], b"\n"].concat(), false).unwrap();
        prop_assert_eq!(lines, [whole]);
    }

    #[test]
    fn a_marquee_starts_as_print_shows_its_line(
        words in vec(one_of("א~בג~דהו~אאאא~12~(ב)"), 8..16),
        is_hebrew in any::<bool>(),
    ) {
        let mut line = format!("ב {}", words.join(" "));
        if !is_hebrew {
            line = line.replace(is_spellable, "x");
        }
        let charset = Charset::default();
        let typesetter = Typesetter::new(&charset);
        let layout = Layout { width: 16, height: 1, indent: 0, align: Align::Left, wraps: false };
        let printed = layout.first_block(&[line.clone()], &typesetter).rows.concat();
        // A number that the edge cuts in two shows its other half.
        prop_assume!(!matches!(line.chars().nth(15), Some('1')));
        prop_assert_eq!(first_window(&[line], 16, Align::Left, &typesetter).concat(), printed);
    }

    #[test]
    fn a_justified_row_is_filled_exactly_and_only_its_longest_field_loses_characters(
        fields in vec("([a-z0-9°]{1,4}|[a-z]{5,30})?", 2..5),
        width in 8..=40_usize,
    ) {
        let mut kept: Vec<Vec<char>> = fields.iter().map(|field| field.chars().collect()).collect();
        let most = kept.iter().map(Vec::len).max().unwrap();
        // A row with no room for a gap at every tab has one only between two texts.
        let is_tight = kept.concat().len() + kept.len() - 1 > width;
        if is_tight {
            kept.retain(|field| !field.is_empty());
        }
        let excess = (kept.concat().len() + kept.len() - 1).saturating_sub(width);
        prop_assume!(excess == 0 || most >= excess + 3);
        kept.iter_mut().find(|field| field.len() == most).unwrap().truncate(most - excess);

        let layout = Layout { width, height: 1, indent: 0, align: Align::Justify, wraps: false };
        let block = layout.first_block(&[fields.join("\t")], &Typesetter::new(&Charset::default()));
        prop_assert_eq!((block.rows[0].len(), block.is_clipped), (width, excess > 0));
        let row: String = block.rows[0].iter().filter_map(|piece| piece.text).collect();
        let words: Vec<Vec<char>> = row.split_whitespace().map(|it| it.chars().collect()).collect();
        if is_tight {
            prop_assert_eq!(words, kept);
        } else {
            // Deal the free cells out one by one from the left.
            for gap in (0..kept.len() - 1).cycle().take(width - kept.concat().len()) {
                kept[gap].push(' ');
            }
            prop_assert_eq!(row, String::from_iter(kept.concat()));
        }
    }

    #[test]
    fn rows_that_fit_look_the_same_from_print_as_from_scroll_and_watch(
        lines in vec(vec((one_of(WORDS), one_of(" ~\t~  ~\t\t~“")), 0..4), 1..5),
        align in select(&[Align::Left, Align::Center, Align::Right, Align::Justify][..]),
    ) {
        let join = |words: &Vec<(&str, &str)>| words.iter().flat_map(|&(a, b)| [a, b]).collect();
        let lines: Vec<String> = lines.iter().map(join).collect();
        let size: Size = "40x4".parse().unwrap();
        let (area, charset) = (Area::Region(Region::whole(size)), Charset::default());
        let layout = Layout { width: 40, height: 4, indent: 0, align, wraps: false };
        let [mut printed, mut scrolled] = [Screen::blank(size), Screen::blank(size)];
        let block = printed.write(area, WRITER, &charset, |ts| layout.first_block(&lines, ts));
        prop_assume!(!block.is_clipped);
        scrolled.write(area, WRITER, &charset, |typesetter| Block {
            rows: first_window(&lines, 40, align, typesetter),
            ..Block::default()
        });
        prop_assert_eq!(scrolled, printed);
    }
}
