//! `lcd config --output`, which must never lose a config.

use std::{
    fs::{self, Permissions},
    os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink},
};

use nix::{sys::stat::Mode, unistd::mkfifo};

use crate::env::{Running, TestEnv};

const OLD: &str = "[i2c]\naddress = 0x3f\n";

fn read(env: &TestEnv, name: &str) -> String {
    fs::read_to_string(env.path(name)).unwrap()
}

fn owner_and_mode(env: &TestEnv, name: &str) -> (u32, u32, u32) {
    let file = fs::metadata(env.path(name)).unwrap();
    (file.uid(), file.gid(), file.mode() & 0o7777)
}

/// Returns the names in the test's directory, without that of the simulator's files.
fn names(env: &TestEnv) -> Vec<String> {
    let files = fs::read_dir(env.path("")).unwrap();
    let mut names: Vec<_> =
        files.map(|file| file.unwrap().file_name().into_string().unwrap()).collect();
    names.retain(|name| name != "state");
    names.sort();
    names
}

#[test]
fn a_new_file_is_readable_by_all_and_has_what_would_be_printed() {
    let env = TestEnv::new();
    let script = "umask 077; lcd config --i2c --size 16x2 -o new.toml";
    assert_eq!(Running::of(env.program("sh").args(["-c", script])).finish().0, "");
    assert_eq!(read(&env, "new.toml"), env.run("config --i2c --size 16x2").0);
    assert_eq!(read(&env, "new.toml"), env.run("config --i2c --size 16x2 -o -").0);
    assert_eq!(owner_and_mode(&env, "new.toml").2, 0o644);
}

#[test]
fn each_earlier_content_is_kept_with_the_files_owner_and_mode() {
    let env = TestEnv::with_config(OLD);
    fs::set_permissions(env.path("lcd.toml"), Permissions::from_mode(0o640)).unwrap();
    // Only root can give a file away. For any other user, the owner is checked less strictly.
    let _ = chown(env.path("lcd.toml"), Some(1234), Some(997));
    let before = owner_and_mode(&env, "lcd.toml");

    let hint = env.hints("config --i2c --size 16x2 --output lcd.toml");
    let found = "in the simulator, found a chip at address 0x27";
    for part in [found, "the usual I2C backpack", "wrote lcd.toml", "lcd.toml.bak"] {
        assert!(hint.contains(part), "{hint}");
    }
    let second = read(&env, "lcd.toml");
    env.run("config --i2c --size 20x4 --output lcd.toml");
    assert!(env.hints("config --i2c --size 20x4 --output lcd.toml").contains("already has"));

    assert_eq!(names(&env), ["lcd.toml", "lcd.toml.bak", "lcd.toml.bak.2"]);
    assert_eq!([read(&env, "lcd.toml.bak"), read(&env, "lcd.toml.bak.2")], [OLD, &second]);
    for name in names(&env) {
        assert_eq!(owner_and_mode(&env, &name), before, "{name}");
    }
}

#[test]
fn a_link_is_followed_even_to_a_file_that_does_not_exist_yet() {
    let env = TestEnv::new();
    fs::create_dir(env.path("etc")).unwrap();
    symlink("../real.toml", env.path("etc/link")).unwrap();
    symlink("etc/link", env.path("first")).unwrap();
    for size in ["16x2", "8x2"] {
        env.run(&format!("config --size {size} -o first"));
        assert!(read(&env, "real.toml").contains(&format!("size = \"{size}\"")));
    }
    assert!(env.path("first").is_symlink() && env.path("etc/link").is_symlink());
    assert!(read(&env, "real.toml.bak").contains("size = \"16x2\""));
}

#[test]
fn a_command_that_fails_makes_and_changes_no_file() {
    let env = TestEnv::with_config(OLD);
    for (status, line, cause) in [
        (2, "config --i2c --size 2x16", "16x2"),
        (2, "config --board grove --size 40x4", "one controller"),
        (1, "--sim=owned=27 config --i2c", "nothing answers on /dev/i2c-1"),
        (1, "--sim=sda-low config --i2c", "holds SDA low"),
        (1, "--sim=board=grove config --i2c", "add --board grove"),
        (1, "--sim=board=pcf8574:3f config --board adafruit-plate", "without --board"),
    ] {
        for file in ["lcd.toml", "new.toml"] {
            let message = env.fails(status, &format!("{line} -o {file}"), "");
            assert!(message.contains(cause), "{message}");
        }
    }
    assert_eq!(names(&env), ["lcd.toml"]);
    assert_eq!(read(&env, "lcd.toml"), OLD);
}

#[test]
fn only_a_regular_file_is_replaced() {
    let env = TestEnv::new();
    mkfifo(&env.path("fifo"), Mode::S_IRWXU).unwrap();
    symlink("fifo", env.path("link")).unwrap();
    for target in ["fifo", "link", ".", "new/"] {
        env.refuses(&format!("config -o {target}"), "is not a regular file");
    }
    env.refuses("config -o no/lcd.toml", "mkdir -p");
    assert_eq!(names(&env), ["fifo", "lcd.toml", "link"]);
}

#[test]
fn the_board_in_the_file_stays_where_the_search_cannot_tell_it_from_another() {
    for (real, named, flag, expected) in [
        ("adafruit-backpack", "adafruit-backpack", "--i2c", "adafruit-backpack"),
        ("mjkdz", "mjkdz", "--i2c", "mjkdz"),
        ("waveshare", "waveshare", "--i2c", "waveshare"),
        ("grove", "grove", "--i2c", "grove"),
        ("grove-rgb", "grove", "--i2c", "grove-rgb"),
        ("adafruit-plate", "mjkdz", "--i2c", "adafruit-plate"),
        ("pcf8574", "mjkdz", "--i2c", "pcf8574"),
        ("mjkdz", "mjkdz", "--board pcf8574", "pcf8574"),
    ] {
        let config = |board| format!("[display]\nsize = '16x2'\n[i2c]\nboard = '{board}'\n");
        let env = TestEnv::with_config(config(real));
        env.run("print hello");
        // A mistake elsewhere in the file is a common reason to write it again.
        env.write("lcd.toml", config(named) + "[timing]\nno_such_key = 1\n");
        env.run(&format!("--sim=board={real} config {flag} --size 16x2 -o lcd.toml"));
        let written = read(&env, "lcd.toml");
        assert!(written.contains(&format!("\nboard = \"{expected}\"")), "{real}: {written}");
    }
}

#[test]
fn a_bind_mounted_file_is_left_for_the_host_to_replace() {
    let env = TestEnv::with_config(OLD);
    let with_the_mount = |command: &str| {
        let script = format!("mount --bind lcd.toml lcd.toml && {command}");
        env.program("unshare").args(["--map-root-user", "--mount", "sh", "-c", &script]).output()
    };
    if !with_the_mount("true").is_ok_and(|output| output.status.success()) {
        eprintln!("skipped, because this machine allows no mount in a user namespace");
        return;
    }
    let output = with_the_mount("lcd config -o lcd.toml").unwrap();
    let message = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(2), "{message}");
    assert!(message.contains("run this command on the host"), "{message}");
    assert_eq!(names(&env), ["lcd.toml"]);
    assert_eq!(read(&env, "lcd.toml"), OLD);
}
