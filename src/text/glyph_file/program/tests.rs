use crate::text::glyph_file::{FileGlyph, parse, parse_typed};

const TREE: [u8; 8] = [4, 14, 31, 4, 4, 10, 17, 0];
const FACE: [u8; 8] = [0, 27, 27, 0, 17, 14, 0, 0];
const BOTH: &str = "byte tree[8] = {TREE};\nbyte face[8] = {FACE};\n";

fn written_out(source: &str) -> String {
    let list = |rows: [u8; 8]| rows.map(|row| format!("0b{row:05b}")).join(", ");
    source.replace("BOTH", BOTH).replace("TREE", &list(TREE)).replace("FACE", &list(FACE))
}

fn glyphs(source: &str, names: &[&str]) -> Result<Vec<FileGlyph>, String> {
    let names: Vec<String> = names.iter().map(|&name| name.into()).collect();
    parse(written_out(source).as_bytes(), &names).map_err(|flaw| flaw.to_string())
}

#[track_caller]
fn assert_loads(source: &str, expected: &[[u8; 8]]) {
    let rows = |glyphs: Vec<FileGlyph>| glyphs.iter().map(|glyph| glyph.bitmap.rows()).collect();
    assert_eq!(glyphs(source, &[]).map(rows), Ok(expected.to_vec()), "{source}");
}

#[test]
fn a_glyph_is_found_in_any_language() {
    for source in [
        "static const uint8_t t[] PROGMEM = {TREE};",
        "const byte t[8] __attribute__((aligned(4)))=\n{\nTREE\n};",
        "std::array<uint8_t, 8> t = {{TREE}};",
        "byte t[8]{TREE};",
        "#define T (0x04),\\\n (0x0E),\\\r\n (0x1F), (4), (4), (10), (17), (0)\n#define E (2)",
        "#define T {TREE}\nlcd.createChar(0, T);",
        "#define STEM 4\nbyte t[] = {STEM, 14, 31, STEM, (byte) 4, byte(10), 17U, 0};",
        "pos = (1, 0)\nt = bytearray([TREE])  # it's a tree (no. 1",
        "t = array('B', [TREE])",
        "t = TREE\nsize = 16, 2\nlcd.create_char(0, t)",
        "t: list[int] = [TREE]\nlcd.create_char(location=0, bitmap=t)",
        "t = bytes(b'\\x04\\x0e\\x1f\\x04\\x04\\n\\x11\\x00')",
        "t = (b'\\x04\\x0e\\x1f\\x04'\n     b'\\4\\12\\21\\0')",
        "lcd.custom_char(0, b'\\x04\\x0e\\x1f\\x04\\x04\\x0a\\x11\\x00')",
        "lcd.custom_char(3, bytearray([TREE]))\nlcd.move_to(1, 0)",
        "lcd_define_char(2, TREE);",
        "lcdCharDef(fd, 2, (unsigned char[]){TREE});",
        "const T: &'static [u8; 8] = &[TREE]; // it's a tree",
        "t := [8]byte{4, 14, 31, 4, 4, 10, 17}",
        "byte[] t = new byte[]\n{ TREE };",
        "byte t[] = new byte[]{TREE}, n = 2 * t.length;",
        "t = [TREE]\nif t[0] <= 4 and t[1] == 14: x = t[0] + t[1]\nall.append(t)\nlcd.create_char(0, t)",
        "local t = {TREE} -- not {1, 2, 3, 4, 5, 6, 7, 8}",
        r#"{"size": [16, 2], "tree": [TREE]}"#,
        "size = [16, 2]\nt = ['..#..', '.###.', '#####', '..#..', '..#..', '.#.#.', '#...#']",
        "t = ['00100', '01110', '11111', '00100', '00100', '01010', '10001']",
        "chars:\n  - position: 0\n    data:\n      - 4\n      - 14\n      - 31\n      - 4\n      - 4\n      - 10\n      - 17\n      - 0\nid: x",
    ] {
        assert_loads(source, &[TREE]);
    }
}

#[test]
fn other_lists_comments_and_strings_are_no_glyphs() {
    for other in [
        "byte rowPins[4] = {9, 8, 7, 6};\nbyte colPins[4] = {5, 4, 3, 2};",
        "lcd = CharLCD(pin_rs=26, pins_data=[21, 20, 16, 12, 13, 6, 5, 11])",
        "lcd = LiquidCrystal(12, 11, 10, 5, 4, 3, 2);",
        "int notes[8] = {262, 196, 196, 220, 196, 0, 247, 262};",
        "float k[8] = {1.5, 2, 3, 4, 5, 6, 7, -8};",
        "/* byte old[8] = {FACE}; */\n// byte older[8] = {FACE};",
        "#if 0\nbyte old[8] = {FACE};\n#endif",
        "#if 0\n#ifdef A\n#error no\n#endif\nbyte old[8] = {FACE};\n#endif",
        "'''Use it so:\n  face = (FACE)\n'''",
        "puts(\"http://x/* {FACE}\");",
    ] {
        assert_loads(&format!("{other}\nbyte t[8] = {{TREE}};\n{other}"), &[TREE]);
    }
}

#[test]
fn glyphs_go_in_the_order_of_the_programs_slots() {
    for source in [
        "BOTH void setup() { lcd.createChar(1, tree); lcd.createChar(0, face); }",
        "void setup() { lcd.createChar(6, tree); lcd.createChar(2, face); }\nBOTH",
        "BOTH byte unused[8] = {0,0,1,1,0,0,1,1}; f(); create_char(1, &tree[0]); create_char(0, (byte*) face);",
        "#define ONE 1\nconst int ZERO = 0;\nBOTH createChar(ONE, tree); createChar(byte(ZERO), face);",
        "enum { A, B }; BOTH createChar(B, tree); createChar(A, face); createChar(B, tree);",
        "BOTH void up(int n, byte *g) { lcd.createChar(n, g); }\nvoid f() { up(1, tree); up(0, face); }",
        "BOTH byte *all[] = {face, tree}; for (int i = 0; i < 2; i++) lcd.createChar(i, all[i]);",
        "tree = (TREE)\nface = (FACE)\nfor i, g in enumerate([face, tree]):\n  lcd.create_char(i, g)",
        "g = (TREE)\nlcd.create_char(1, g)\ng = (FACE)\nlcd.create_char(0, g)",
        "g = {'tree': [TREE], 'face': [FACE]}\nlcd.create_char(1, g['tree'])\nlcd.create_char(0, g['face'])",
        "byte g[][8] = {{TREE}, {FACE}}; createChar(1, g[0]); createChar(0, g[1]);",
        "byte g[] = {TREE, FACE}; createChar(1, g); createChar(0, g + 8);",
        "d.createCharacter(1, new byte[]{TREE});\nd.createCharacter(0, new byte[8] {FACE});",
        "font = [[FACE], [TREE]]\nlcd.lcd_load_custom_chars(font)",
        "int i = 0; byte g[][8] = {{FACE}, {TREE}}; while (i < 2) { createChar(i, g[i]); i++; }",
        "- position: 1\n  data: [TREE]\n- position: 0\n  data: [FACE]",
    ] {
        assert_loads(source, &[FACE, TREE]);
    }
}

#[test]
fn an_array_is_read_as_the_compiler_and_the_controller_take_it() {
    let short = "byte a[8] = {B01100, B10010, B10010, B01100};\nbyte b[8] = {B00100};";
    assert_loads(short, &[[12, 18, 18, 12, 0, 0, 0, 0], [4, 0, 0, 0, 0, 0, 0, 0]]);
    let wide = "byte a[8] = {0xFF, 0xFF, 255, 0, 0, 0, 0xE4, 0xFF};";
    assert_loads(wide, &[[31, 31, 31, 0, 0, 0, 4, 31]]);
    assert!(parse_typed(wide.as_bytes()).unwrap_err().reason.contains("wider than 5 dots"));
}

#[test]
fn what_would_be_a_guess_is_refused_with_the_candidates() {
    for source in [
        "BOTH createChar(0, tree); delay(9); createChar(0, face);",
        "BOTH createChar(next(), tree); createChar(next(), face);",
        "BOTH memcpy_P(b, tree, 8); createChar(1, b); memcpy_P(b, face, 8); createChar(0, b);",
        "BOTH createChar(0, tree); createChar(1, pick());",
        "BOTH int leds[8] = {2, 3, 4, 5, 6, 7, 8, 9};",
        "BOTH byte probe[8] = {0x28, 0xFF, 0x64, 0x1E, 0x0F, 0, 0, 0x5A};",
    ] {
        let refusal = glyphs(source, &[]).unwrap_err();
        assert!(refusal.contains("--name, from `tree`, `face`"), "{refusal} for {source}");
        assert_eq!(glyphs(source, &["face"]).unwrap()[0].bitmap.rows(), FACE);
    }
    for (source, reason) in [
        (
            "#ifdef A\nbyte g[] = {TREE};\n#else\nbyte g[] = {FACE};\n#endif\ncreateChar(0, g);",
            "twice",
        ),
        ("BOTH byte bad[] = {B00100, B00100};", "line 3: in `bad`, a glyph has 7 or 8 rows"),
        ("byte t[] = {004, 016, 025, 004, 004, 012, 021, 000};\ncreateChar(0, t);", "may be octal"),
        ("pins = [21, 20, 16, 12, 13, 6, 5, 11]", "no glyph"),
    ] {
        let refusal = glyphs(source, &[]).unwrap_err();
        assert!(refusal.contains(reason), "{refusal} for {source}");
    }
}

#[test]
fn names_pick_arrays_in_their_own_order() {
    let source = "BOTH byte both[2][8] = {{TREE}, {FACE}};";
    let picked = glyphs(source, &["face", "both", "both[1]"]).unwrap();
    let names: Vec<_> = picked.iter().flat_map(|glyph| &glyph.name).collect();
    assert_eq!(names, ["face", "both[0]", "both[1]", "both[1]"]);
    assert!(glyphs(source, &["tre"]).unwrap_err().contains("no array is named `tre`"));
    assert!(glyphs("TREE", &["tree"]).unwrap_err().contains("leave --name out"));
}

#[test]
fn an_array_that_the_program_changes_is_refused_even_by_name() {
    for change in [
        "t.append(21)",
        "t.extend([0])",
        "t.push(0);",
        "t.reverse()",
        "t += [21]",
        "t[7] = 21",
        "if (a) t[7] = 21; else t[6] = 0;",
        "t[0][1] |= 4;",
        "t[i] <<= 1;",
        "t[3]++;",
        "del t[0]",
        "t = t[::-1]",
        "t = t + [0]",
        "memset(t, 0, 4);",
    ] {
        for (load, names) in [("lcd.create_char(0, t)", &[][..]), ("", &[]), ("", &["t"])] {
            let refusal = glyphs(&format!("t = [TREE]\n{change}\n{load}"), names).unwrap_err();
            assert!(refusal.starts_with("line 2: "), "{refusal} for {change}");
            assert!(
                refusal.contains("file of their own") || refusal.contains("twice"),
                "{refusal}"
            );
        }
    }
    assert!(glyphs("t = [TREE]\nt[0] = 1\nall = [t, t]\nload_custom_chars(all)", &[]).is_err());
    assert_loads("t = [TREE]\nf = [FACE]\nf[0] = 1\nlcd.create_char(0, t)", &[TREE]);
}

#[test]
fn joined_arrays_are_refused_with_names_that_work() {
    for load in [
        "load_custom_chars(a + b)",
        "both = a + b\nload_custom_chars(both)",
        "load_custom_chars(a.concat(b))",
        "load_custom_chars(numpy.concatenate((a, b)))",
        "load_custom_chars(a[1:])",
        "createChar(0, tall ? a : b);",
    ] {
        let source = format!("a = [[TREE], [TREE]]\nb = [[FACE]]\n{load}");
        let refusal = glyphs(&source, &[]).unwrap_err();
        assert!(refusal.ends_with("pick with --name, from `a`, `b`"), "{refusal} for {load}");
        assert_eq!(glyphs(&source, &["a", "b"]).unwrap().len(), 3);
    }
    for source in [
        "t = [4, 14, 31, 4, 4, 10, 17] + [9]\nlcd.create_char(0, t)",
        "t = [9] + [4, 14, 31, 4, 4, 10, 17]",
        "t = bytearray([4, 14, 31, 4, 4, 10, 17] + [9])",
        "t = b'\\x04\\x0e\\x1f\\x04\\x04\\x0a\\x11' + b'\\x09'",
        "lcd.create_char(0, [9] + [4, 14, 31, 4, 4, 10, 17])",
        "load_custom_chars([[TREE]] + [[FACE]])",
        "both = a + [[FACE]]\nload_custom_chars(both)",
    ] {
        assert!(glyphs(source, &[]).unwrap_err().contains("file of their own"), "{source}");
    }
}

const PAIR: &str = "up = [TREE]\nall = [[TREE], [FACE]]\n";

#[test]
fn the_forms_that_keep_an_arrays_rows_are_loaded() {
    for argument in [
        "(const uint8_t *) up",
        "const_cast<byte *>(up)",
        "&up[0]",
        "bytes(list(up))",
        "pattern=tuple(up)",
        "characterMap: up",
        "[...up]",
        "self.up",
        "this->up",
        "Icons::up",
        "up.data()",
        "all[0]",
        "&all[0][0]",
    ] {
        assert_loads(
            &format!("{PAIR}create_char(1, all[1])\ncreate_char(0, {argument})"),
            &[TREE, FACE],
        );
    }
    for load in [
        "for i in range(1, 3): create_char(i, all[i - 1])",
        "for (i = 1; i <= 2; i++) createChar(i, all[i-1]);",
        "i = 0\nfor i in range(2): create_char(i, all[i])",
        "for i, g in enumerate(all):\n  create_char(i, bytearray(g))",
        "n = 0\nfor g in all:\n  create_char(n, g)\n  n += 1",
        "for i, g := range all { CreateChar(uint8(i), g) }",
        "createChar(0, all[frame]);",
        "void load(byte slot, byte icon) { createChar(slot, all[icon]); }",
        "if a: create_char(i, all[i - 1])\nelse: load_custom_chars(all)",
        "for (auto &g : all) lcd.createChar(n++, g);",
        "all.forEach((g, i) => lcd.createChar(i, g));",
        "for (i = 0; i < 2; i++) { memcpy_P(b, all[i], 8); createChar(i, b); }",
        "b[j] = pgm_read_byte(&all[i][j]); createChar(i, b);",
        "load_custom_chars(all)\nwrite_custom_char(n, row)",
    ] {
        assert_loads(&format!("all = [[TREE], [FACE]]\n{load}"), &[TREE, FACE]);
    }
    assert_loads("byte g[] = {TREE, FACE}; createChar(i + 1, &g[i * 8]);", &[TREE, FACE]);
    assert_loads(
        "d = {0: [TREE], 1: [FACE]}\nfor n, g in d.items(): create_char(n, g)",
        &[TREE, FACE],
    );
    let icons = "Icon icons[] = {{\"tree\", {TREE}}, {\"face\", {FACE}}};";
    assert_loads(&format!("{icons} createChar(i, icons[i].rows);"), &[TREE, FACE]);
    for table in ["{1: t, 0: f}.items()", "[(1, t), (0, f)]"] {
        let source = format!("t = [TREE]\nf = [FACE]\nfor n, g in {table}: create_char(n, g)");
        assert_loads(&source, &[FACE, TREE]);
    }
    let wrapper =
        "void loadChar(byte n, byte *p) { b[j] = pgm_read_byte(p + j); createChar(n, b); }";
    assert_loads(&format!("BOTH {wrapper} loadChar(1, face); loadChar(0, tree);"), &[TREE, FACE]);
    assert_loads("byte t[] = {TREE}; flip(t); lcd.createChar(0, t);", &[TREE]);
}

#[test]
fn any_other_form_is_refused_with_names_that_work() {
    let mut loads = Vec::new();
    for value in [
        "list(reversed(up))",
        "[r ^ 31 for r in up]",
        "bytes(r ^ 31 for r in up)",
        "up[::-1]",
        "sorted(up)",
        "invert(up)",
        "invert_bytes(up)",
        "~up[i]",
        "up.map(r => r ^ 31)",
        "up.slice().reverse()",
        "up if tall else all[1]",
        "all[1 - i]",
    ] {
        loads.push(format!("create_char(0, {value})"));
        loads.push(format!("create_char(0, up)\ncreate_char(1, {value})"));
        loads.push(format!("down = {value}\ncreate_char(0, up)\ncreate_char(1, down)"));
        loads.push(format!("down = {value}\nsame = down\ncreate_char(i, same)"));
        loads.push(format!("def put(n, g):\n  create_char(n, g)\nput(0, up)\nput(1, {value})"));
    }
    loads.extend(
        [
            "createChar(7 - i, all[i]);",
            "j = 1 - i; createChar(i, all[j]);",
            "createChar(0, up + 1);",
            "create_char(0, [31] * 8)",
            "create_char(0, up)\ncreate_char(1, pick())",
        ]
        .map(String::from),
    );
    for load in loads {
        let source = format!("{PAIR}{load}");
        let refusal = glyphs(&source, &[]).expect_err(&load);
        assert!(refusal.ends_with("--rows, or pick with --name, from `up`, `all`"), "{refusal}");
        assert_eq!(glyphs(&source, &["up"]).unwrap()[0].bitmap.rows(), TREE);
    }
}

#[test]
fn a_loop_or_a_copy_that_may_reorder_or_change_glyphs_is_refused() {
    for load in [
        "for i, g in enumerate(reversed(all)): create_char(i, g)",
        "for i, g in enumerate(all[::-1]): create_char(i, g)",
        "for i, g in enumerate(all): create_char(1 - i, g)",
        "for i, g in enumerate(all):\n  n = 1 - i\n  create_char(n, g)",
        "for i, g in enumerate(all):\n  g = g[::-1]\n  create_char(i, g)",
        "for i, g in enumerate([all[0], all[0][::-1]]): create_char(i, g)",
        "b[j] = ~all[i][j]; createChar(i, b);",
        "b[7 - j] = all[i][j]; createChar(i, b);",
        "b[j] = all[i][7 - j]; createChar(i, b);",
        "for i, g in enumerate(all):\n  g.reverse()\n  create_char(i, g)",
        "g = all[1]\ncreate_char(0, g)",
        "create_char(0, all[-1])",
        "g = all[0].copy()\ng[0] = 31\ncreate_char(i, g)",
        "upload(0, all[0])\nupload(1, all[1][::-1])",
        "flip(all, b); createChar(0, b);",
        "t = [TREE]\nt = list(reversed(t))\ncreate_char(0, t)",
        "t = invert([TREE])\ncreate_char(0, t)",
        "t = [TREE][::-1]\ncreate_char(0, t)",
    ] {
        let refusal = glyphs(&format!("all = [[TREE], [FACE]]\n{load}"), &[]).expect_err(load);
        assert!(refusal.contains("--rows"), "{refusal}");
    }
}

#[test]
fn several_names_that_are_assigned_at_once_are_refused() {
    for assignment in [
        "up, down = [TREE], [FACE]",
        "up, down = (TREE), (FACE)",
        "up, down = ([TREE], [FACE])",
        "up, down = bytes([TREE]), bytes([FACE])",
        "self.up, self.down = [TREE], [FACE]",
        "(up, down) = [TREE], [FACE]",
        "const [up, down] = [[TREE], [FACE]];",
        "local up, down = {TREE}, {FACE}",
        "func main() {\nup, down := []byte{TREE}, []byte{FACE}\n}",
        "up = [TREE]\ndown = [FACE]\nup, down = down, up",
    ] {
        for name in ["up", "down"] {
            let program = format!("{assignment}\nlcd.create_char(0, {name})");
            assert!(glyphs(&program, &[]).is_err(), "{program}");
            assert!(glyphs(&program, &[name]).is_err(), "{program} by name");
        }
    }
    for other in ["rs, en = 7, 8", "int i, n = 3;", "enum { A, B = 3 };", "f(a, t = 1)"] {
        assert_loads(&format!("{other}\nt = [TREE]\nlcd.create_char(0, t)"), &[TREE]);
    }
    assert_loads("int i, n = 1;\nbyte k, t[8] = {TREE};\nlcd.createChar(n, t);", &[TREE]);
}
