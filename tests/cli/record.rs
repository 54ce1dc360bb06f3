use std::{fs, os::unix::fs::symlink, path::PathBuf};

use nix::{
    fcntl::{Flock, FlockArg},
    sys::stat::Mode,
    unistd::mkfifo,
};

use crate::env::TestEnv;

pub fn record_path(env: &TestEnv) -> PathBuf {
    let stderr = String::from_utf8(env.output("-v show", "").stderr).unwrap();
    stderr.lines().find_map(|line| line.strip_prefix("lcd: record: ")).unwrap().into()
}

#[test]
fn a_damaged_record_means_a_blank_screen() {
    let env = TestEnv::new();
    env.run("print --row 2 forgotten");
    let (path, good) = (record_path(&env), fs::read(record_path(&env)).unwrap());
    let flipped = |at: usize| [&good[..at], &[good[at] ^ 1], &good[at + 1..]].concat();
    for damaged in [Vec::new(), good[..50].into(), flipped(3), flipped(150), vec![0xFF; 100_000]] {
        fs::write(&path, damaged).unwrap();
        env.run("print --row 1 new");
        assert_eq!(env.run("print --row 3 on").glass(), ["new", "", "on", ""]);
    }
}

#[test]
fn whatever_is_planted_in_its_place_is_left_alone() {
    let plants: [fn(&PathBuf, &PathBuf); 5] = [
        |victim, path| symlink(victim, path).unwrap(),
        |victim, path| symlink(victim.with_extension("new"), path).unwrap(),
        |victim, path| fs::hard_link(victim, path).unwrap(),
        |_, path| fs::create_dir(path).unwrap(),
        |_, path| mkfifo(path, Mode::S_IRWXU).unwrap(),
    ];
    for plant in plants {
        let env = TestEnv::new();
        let (victim, path) = (env.path("victim"), record_path(&env));
        env.write("victim", "precious");
        fs::remove_file(&path).unwrap();
        plant(&victim, &path);

        env.run("print --row 1 one");
        assert_eq!(env.run("print --row 2 two").glass(), ["one", "two", "", ""]);
        assert_eq!(fs::read(&victim).unwrap(), b"precious");
        assert!(!victim.with_extension("new").exists());
    }
}

#[test]
fn the_fullest_record_is_read_back_whole() {
    let env = TestEnv::with_config("[display]\nsize = '40x4'");
    let text = format!("{}\n", "🔔".repeat(40)).repeat(4);
    env.pipe("print", &text);
    assert_eq!(env.run("show").0, text);
}

#[test]
fn a_writer_that_has_the_record_locked_through_another_node_is_waited_for() {
    let env = TestEnv::new();
    let path = record_path(&env);
    let _lock = Flock::lock(fs::File::open(&path).unwrap(), FlockArg::LockExclusive).unwrap();
    let stderr = String::from_utf8(env.output("print --timeout 20ms x", "").stderr).unwrap();
    assert!(stderr.contains(&format!("waiting for the lock on {};", path.display())), "{stderr}");
}

#[test]
fn the_record_of_the_first_release_is_carried_over() {
    let env = TestEnv::new();
    fs::write(record_path(&env), include_bytes!("records/lcd1")).unwrap();
    let mut expected: serde_json::Value =
        serde_json::from_str(include_str!("records/lcd1.json")).unwrap();
    expected["notices"] = serde_json::json!([]);
    assert_eq!(env.record(), expected);
    env.run("print --for 1ms covered");
    assert_eq!(env.run("show --read --format json").json(), expected);
}

#[test]
fn a_record_of_another_size_is_wiped_with_a_hint_that_names_both_sizes() {
    let env = TestEnv::new();
    env.run("print large");
    let large = record_path(&env);
    env.write("lcd.toml", "[display]\nsize = '16x2'");
    fs::copy(large, record_path(&env)).unwrap();
    assert!(env.run("doctor").0.contains("last written as a 20x4"));
    let hint = env.hints("print --row 2 small");
    assert!(hint.contains("is for a 16x2") && hint.contains("as a 20x4"), "{hint}");
    assert_eq!(env.rows(), ["", "small"]);
    assert_eq!(env.hints("print again"), "");
}
