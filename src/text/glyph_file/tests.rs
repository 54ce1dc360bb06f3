use super::*;

const ARROW: [u8; 8] = [4, 14, 21, 4, 4, 6, 8, 0];
const ART: &str = "..#..\n.###.\n#.#.#\n..#..\n..#..\n..##.\n.#...\n.....\n";

fn rows(text: impl AsRef<[u8]>) -> Vec<[u8; 8]> {
    let glyphs = parse(text.as_ref(), &[]);
    let glyphs = glyphs.unwrap_or_else(|it| panic!("{it} in\n{}", text.as_ref().escape_ascii()));
    glyphs.into_iter().map(|glyph| glyph.bitmap.rows()).collect()
}

fn redrawn(on: &str, off: &str) -> String {
    ART.chars()
        .map(|mark| match mark {
            '#' => on,
            '.' => off,
            _ => "\n",
        })
        .collect()
}

#[test]
fn art_is_read_in_any_pair_of_marks() {
    let pairs =
        [("#", "."), ("X", "o"), ("O", "-"), ("*", " "), ("1", "0"), ("█", "░"), ("x", "_")];
    for (on, off) in pairs.into_iter().chain([("# ", ". "), ("1, ", "0, "), ("1", "."), ("X", "0")])
    {
        assert_eq!(rows(redrawn(on, off)), [ARROW], "{on}{off}");
    }
}

#[test]
fn art_is_read_however_it_is_laid_out() {
    let each_row = |form: &str| ART.lines().map(|row| form.replace("ROW", row)).collect::<String>();
    for text in [
        ART.replace(".....\n", ""),
        format!("\u{FEFF}# an arrow\n\n{ART}\n\n"),
        each_row("    ROW  \r\n"),
        each_row("ROW\n\n"),
        each_row("ROW,"),
        each_row("|ROW|\n").replace('.', " "),
        format!("arrow = [\n{}]", each_row("  \"ROW\",\n")),
        "  X\r\n XXX\r\nX X X\r\n  X\r\n  X\r\n  XX\r\n X\r\n".into(),
    ] {
        assert_eq!(rows(text), [ARROW]);
    }
}

#[test]
fn where_a_space_is_off_an_empty_line_is_a_row() {
    assert_eq!(rows("\n # #\n\n#   #\n ###\n\n\n\n\n"), [[0, 10, 0, 17, 14, 0, 0, 0]]);
}

#[test]
fn numbers_are_read_in_any_base_and_language() {
    for text in [
        "4, 14, 21, 4, 4, 6, 8, 0",
        "4\n14\n21\n4\n4\n6\n8\n",
        "04 0E 15 04 04 06 08 00",
        "04 14 21 04 04 06 08 00",
        "// 5x8\nbyte g1[8] = {\nB00100,\nB01110,\nB10101,\nB100,\nB00100,\nB00110,\nB01000,\nB0\n};",
        "const uint8_t a_2[8] = {0x04,0x0e,0x15,0x04,0x04,0x06,0x08,0x00}; /* slot (0, 1) */",
        "# it's slot 3\na = (\n 0b00100, 0b01110, 0b10101, 0b00100,\n 0b00100, 0b110, 0b1000, 0,\n)",
        "const A: [u8; 8] = [4, 14, 21, 4, 4, 6, 8, 0];",
        r#"arrow = b"\x04\x0e\x15\x04\x04\x06\x08\x00""#,
        "LiquidCrystal lcd(12, 11, 10, 5, 4, 3, 2);\nbyte a[] = {4,14,21,4,4,6,8};\n\
         void setup() { lcd.begin(16, 2); }",
        "[[0,0,1,0,0],[0,1,1,1,0],[1,0,1,0,1],[0,0,1,0,0],[0,0,1,0,0],[0,0,1,1,0],[0,1,0,0,0]]",
    ] {
        assert_eq!(rows(text), [ARROW]);
    }
    assert_eq!(rows("0x11\n".repeat(8)), [[17; 8]]);
    assert_eq!(rows("0,1,10,11,0,1,10,11"), [[0, 1, 10, 11, 0, 1, 10, 11]]);
}

#[test]
fn images_are_read() {
    assert_eq!(
        rows(format!("P1\n# 5 by 8\n5 8\n{}", redrawn("1", "0").replace('\n', ""))),
        [ARROW]
    );
    assert_eq!(rows([b"P4\n5 8\n".as_slice(), &ARROW.map(|row| row << 3)].concat()), [ARROW]);
    let xbm = "#define a_width 5\n#define a_height 8\nstatic char a_bits[] = {\n\
               0x04, 0x0e, 0x15, 0x04, 0x04, 0x0c, 0x02, 0x00 };";
    assert_eq!(rows(xbm), [ARROW]);
}

#[test]
fn a_file_may_hold_several_glyphs() {
    let list = "4, 14, 21, 4, 4, 6, 8";
    for text in [
        format!("{ART}\n{ART}"),
        format!("{ART}{ART}"),
        format!("{list}\n{list}\n"),
        format!("byte a[2][8] = {{ {{{list}, 0}}, {{{list}}} }};"),
    ] {
        assert_eq!(rows(text), [ARROW; 2]);
    }
}

#[test]
fn frames_side_by_side_are_a_glyph_each() {
    let mut icon = String::from("Widget Arrow {\n  class 'Icon'\n  Bitmap {\n");
    for (number, row) in (1..).zip(ART.lines()) {
        icon += &format!("    Row{number} '{row}|.....|#####'\n");
    }
    assert_eq!(rows(icon + "  }\n}\n"), [ARROW, [0; 8], [31; 8]]);
    let table: String = ART.lines().map(|row| format!("|#####|{row}|\n")).collect();
    assert_eq!(rows(table), [[31; 8], ARROW]);
}

#[test]
fn a_bad_glyph_is_refused_with_its_line_and_the_reason() {
    for (text, line, reason) in [
        (ART.replace("#.#.#", "#.#.#."), 3, "this has 6"),
        (ART.replace("..##.", "..#?."), 6, "`?` is neither on nor off"),
        (format!("{ART}.....\n"), 1, "this has 9"),
        (redrawn("1", "0").replace("01110", "0111"), 2, "`0111` has 4"),
        ("{4,\n14,\n32, 4, 4, 6, 8, 0}".into(), 3, "`32` is wider than 5 dots"),
        ("4 14 21 4 4 6 -8 0".into(), 1, "`-8` is not a number"),
        ("\n4 14 21".into(), 2, "this has 3"),
        ("00 11 11 04 04 11 11 00".into(), 1, "hex or decimal"),
        ("P1\n8 8\n".into(), 2, "this image is 8"),
        ("P1\n5 8\n00100".into(), 2, "promises 8 rows; 1 follow"),
        (String::new(), 1, "no glyph"),
    ] {
        let flaw = parse(text.as_bytes(), &[]).unwrap_err();
        assert!(flaw.line == line && flaw.reason.contains(reason), "{flaw} for\n{text}");
    }
}

#[test]
fn brackets_may_be_nested_64_deep_and_an_image_has_none() {
    let nested = |depth| format!("a = {}4, 14, 21, 4, 4, 6, 8, 0", "[".repeat(depth));
    assert_eq!(rows(nested(64)), [ARROW]);
    let flaw = parse(nested(65).as_bytes(), &[]).unwrap_err();
    assert!(flaw.reason.contains("nested more than 64 deep"), "{flaw}");
    assert_eq!(rows(format!("P4\n5 72\n{}", "(".repeat(72))), [[5; 8]; 9]);
}

#[test]
fn a_list_of_rows_columns_and_dots_is_refused() {
    let mut list = String::new();
    for (row, marks) in ART.lines().enumerate() {
        for (column, mark) in marks.chars().enumerate() {
            list += &format!("{row}:{column}:{}\n", u8::from(mark == '#'));
        }
    }
    for text in [list.clone(), format!("\u{FEFF}\n{}\n", list.replace('\n', " \r\n"))] {
        assert!(parse(text.as_bytes(), &[]).unwrap_err().reason.contains("row:column:dot"));
    }
    assert_eq!(rows("0:4\n1:14\n2:21\n3:4\n4:4\n5:6\n6:8\n7:0\n"), [ARROW]);
    assert_eq!(rows("0:0:4\n14\n21\n4\n4\n6\n8\n0\n"), [ARROW]);
    assert!(parse(b"\n", &[]).unwrap_err().reason.contains("no glyph"));
}
