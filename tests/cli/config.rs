use std::{fs, path::Path};

use crate::env::{GPIO, LCD, Running, TestEnv};

#[test]
fn every_module_gets_a_config_that_works_as_it_is() {
    let modules = [
        ("ks", "20x4"),
        ("SC2004", "20x4"),
        ("lt2004", "20x4"),
        ("C202", "20x2"),
        ("PC1602LRS-FWA", "16x2"),
    ];
    for (module, size) in modules {
        for bus in ["", "--i2c"] {
            let env = TestEnv::with_config(
                TestEnv::new().run(&format!("config --module {module} {bus}")).0,
            );
            assert_eq!(env.run("print hello").glass()[0], "hello");
            assert_eq!(env.record()["size"], size);
        }
    }
    TestEnv::new().refuses("config --module XY", "PC1602LRS");
}

#[test]
fn the_bank_in_an_ordering_code_chooses_the_rom() {
    for (code, rom, is_guess) in [
        ("KSECB2004", "cyrillic", false),
        ("KSECB2004BWE", "cyrillic", false),
        ("KSECB2004BWE-A07", "a00", false),
        ("ksecb2004gbea07", "a00", false),
        ("KSECB2004-A07", "a00", false),
        ("KSECB2004XXX-R07", "cyrillic", false),
        ("KSECB2004BWE-T07", "cyrillic", true),
        ("KSECB2004FAD-B07", "st0b", true),
        ("KSECB2004BWE-G07", "hebrew", true),
        ("KSECB2004BWE-é", "cyrillic", true),
        ("SC2004CSWB-XA-GB-G", "a00", false),
        ("SC2004CSWB-XH-GB-G", "cyrillic", true),
        ("SC2004CBWB-XA", "a00", false),
        ("SC2004CSB-XB", "st0b", true),
        ("SC2004CSWB-XZ", "a00", true),
        ("PC1602LRS-GWA", "a00", false),
        ("pc1602lrsfwabq", "a00", false),
        ("PC1602LRS", "a00", false),
        ("PC1602LRS-FWB-B-Q", "a00", true),
        ("pc1602lrsfwb", "a00", true),
        ("LT-2004C", "a00", false),
        ("LT-2004C-612", "a00", true),
        ("C202ALBSBSW6WN55XAB", "a00", true),
    ] {
        let config = TestEnv::new().run(&format!("config --module {code}")).0;
        let line = config.lines().find(|line| line.starts_with("rom = ")).unwrap();
        assert!(line.starts_with(&format!("rom = \"{rom}\"")), "{code}: {line}");
        assert_eq!(line.contains("check this"), is_guess, "{code}: {line}");
    }
    TestEnv::new().refuses("config --module SC2004ASWB-XA", "SC2004CSWB");
}

#[test]
fn a_config_is_read_in_any_encoding() {
    let text =
        "# größe\r\n[Display]\r\nSize = \"16X2\"\r\n[glyphs]\r\n\"é\" = [1,2,3,4,5,6,7,8]\r\n";
    let utf16 = format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let legacy: Vec<u8> = text.chars().map(|character| character as u8).collect();
    for bytes in [text.into(), utf16, legacy] {
        let env = TestEnv::with_config(bytes);
        assert_eq!(env.run("print é").glass(), ["é", ""]);
        assert_eq!(env.record()["glyphs"][0]["rows"][7], 8);
    }
}

#[test]
fn the_config_is_looked_for_in_the_users_directory() {
    let env = TestEnv::new();
    for (variable, directory, size) in [("HOME", ".config", "8x1"), ("XDG_CONFIG_HOME", ".", "8x2")]
    {
        fs::create_dir_all(env.path(directory)).unwrap();
        env.write(&format!("{directory}/lcd.toml"), format!("[display]\nsize = '{size}'"));
        let mut command = env.program(LCD);
        command.env("LCD_CONFIG", "").env(variable, env.path("")).args(["show", "--format=json"]);
        assert_eq!(Running::of(&mut command).finish().json()["size"], size);
    }
}

#[test]
fn it_never_simulates_unasked() {
    let env = TestEnv::new();
    let mut command = env.program(LCD);
    command.env_remove("LCD_CONFIG").env("LCD_SIM", "0").env("HOME", env.path("")).arg("show");
    let output = Running::of(&mut command).output();
    let stderr = String::from_utf8_lossy(&output.stderr);
    let is_refused = output.status.code() == Some(2)
        && stderr.contains("lcd config")
        && stderr.contains("--sim");
    // If the test machine has a real /etc/lcd.toml, `show` uses that config and does not fail.
    assert!(is_refused || Path::new("/etc/lcd.toml").exists(), "{stderr}");
}

#[test]
fn a_bad_config_is_status_2_and_a_missing_device_is_status_1() {
    let env = TestEnv::with_config(format!("[display]\nsize = '20x4'\n{GPIO}"));
    assert!(env.fails(1, "--sim=off print x", "").contains("/no/such/chip does not exist"));
    env.write("i2c.toml", "[display]\nsize = '20x4'\n[i2c]\nbus = '/no/such/i2c-9'");
    assert!(env.fails(1, "--sim=off -c i2c.toml print x", "").contains("modprobe i2c-dev"));
    env.write("typo.toml", "[display]\n\nsiez = '20x4'");
    env.refuses(
        "-c typo.toml print x",
        "typo.toml: line 3: unknown key `siez` in [display]; did you mean `size`?",
    );
    env.refuses("-c missing.toml print x", "cannot read missing.toml");
    env.refuses("-c /dev/zero print x", "1 MiB");
}

#[test]
fn a_config_for_any_size_works_as_it_is_and_names_no_chip() {
    for size in ["8x1", "16x2", "40x4"] {
        for bus in ["", "--i2c"] {
            let config = TestEnv::new().run(&format!("config --size {size} {bus}")).0;
            assert!(!config.contains("gpiochip"));
            let env = TestEnv::with_config(config);
            assert_eq!(env.run("print hello").glass()[0], "hello");
            assert_eq!(env.record()["size"], size);
        }
    }
    TestEnv::new().refuses("config --size 2x16", "write 16x2");
}

#[test]
fn each_size_gets_the_pin_numbers_of_its_own_header() {
    for (size, expected, rw, contrast) in [
        ("20x4", "rs:4 e:6 d4:11 d5:12 d6:13 d7:14", 5, 3),
        ("40x4", "rs:11 e:9 e2:15 d4:4 d5:3 d6:2 d7:1", 10, 12),
    ] {
        let config = TestEnv::new().run(&format!("config --size {size}")).0;
        let mut pins = Vec::new();
        for (setting, number) in config.lines().filter_map(|line| line.split_once("# panel pin ")) {
            pins.push(format!("{}:{number}", setting.split(' ').next().unwrap()));
        }
        assert_eq!(pins.join(" "), expected);
        assert!(config.contains(&format!("R/W (pin {rw}) to ground")));
        let patterns = TestEnv::with_config(config).run("doctor --pattern").0;
        assert!(patterns.contains(&format!("(pin {contrast}, V0)")), "{patterns}");
    }
    let on_i2c = TestEnv::new().run("config --size 40x4 --i2c").0;
    assert!(on_i2c.contains("supply is pin 14") && on_i2c.contains("R/W (pin 10) to ground"));
}
