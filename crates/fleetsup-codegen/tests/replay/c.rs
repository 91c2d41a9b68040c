//! All controllers of all models link into one program.

use std::process::Command;

use fleetsup_codegen::Language;

use crate::{assert_same_lines, cases, run, save};

pub(crate) const FLAGS: [&str; 8] = [
    "-std=c99",
    "-Wall",
    "-Wextra",
    "-pedantic",
    "-Werror",
    "-Wshadow",
    "-Wconversion",
    "-Wmissing-prototypes",
];

const MACROS: &str = r#"
#include <stdio.h>
#define NAMES(model) \
    for (int e = 0; model##_event_name((model##_event)e); e++) { \
        for (const char *p = model##_event_name((model##_event)e); *p; p++) \
            printf("%02x", (unsigned char)*p); \
        printf(" %d\n", model##_event_is_controllable((model##_event)e)); \
    }
#define REPLAY(model, own, count, ...) { \
    static const int trace[] = {__VA_ARGS__}; \
    own##_controller c; \
    own##_init(&c); \
    for (const int *event = trace; *event >= 0; event++) { \
        printf("%lu %d ", (unsigned long)c.state, own##_is_marked(&c)); \
        for (int e = 0; e < count; e++) printf("%d", own##_is_allowed(&c, (model##_event)e)); \
        printf(" %d\n", own##_observe(&c, (model##_event)*event)); \
    } \
    if (own##_observe(&c, (model##_event)count)) puts("followed a number that is no event"); \
}
"#;

#[test]
#[ignore = "needs cc"]
fn c_agrees_with_the_runtime() {
    let folder = tempfile::tempdir().unwrap();
    let (mut includes, mut driver, mut expected) = (String::new(), String::new(), String::new());
    let mut sources = vec!["driver.c".to_owned()];
    for case in cases::all() {
        let files = case.files(Language::C);
        save(folder.path(), &files);
        let model = files[0].name().strip_suffix("_events.h").unwrap();
        let count = case.tables().moves().ids().len();
        driver += &format!("NAMES({model})\n");
        let stems = files.iter().filter_map(|file| file.name().strip_suffix(".c"));
        for (own, trace) in stems.zip(case.traces()) {
            sources.push(format!("{own}.c"));
            includes += &format!("#include \"{own}.h\"\n");
            let events: String = trace.iter().map(|step| format!("{}, ", step.event)).collect();
            driver += &format!("REPLAY({model}, {own}, {count}, {events}-1)\n");
        }
        expected += &case.transcript();
    }
    let driver = format!("{MACROS}{includes}int main(void) {{\n{driver}return 0;\n}}\n");
    std::fs::write(folder.path().join("driver.c"), driver).unwrap();
    run(Command::new("cc").current_dir(folder.path()).args(FLAGS).args(sources).arg("-odriver"));
    assert_same_lines(&run(&mut Command::new(folder.path().join("driver"))), &expected);
}

/// Links the controller `own` in `folder` for an ATmega328P. The linker refuses what does not fit its memories.
pub(crate) fn link_for_avr(folder: &std::path::Path, own: &str, call: &str) {
    let main = format!(
        "#include \"{own}.h\"\nint main(void) {{ {own}_controller c; {own}_init(&c); return {own}_observe({call}); }}\n"
    );
    std::fs::write(folder.join("main.c"), main).unwrap();
    let mut command = Command::new(crate::iec::tool("FLEETSUP_AVR_GCC"));
    command.current_dir(folder).args(FLAGS).args(["-mmcu=atmega328p", "-Os", "main.c"]);
    run(command.arg(format!("{own}.c")));
}

#[test]
#[ignore = "needs FLEETSUP_AVR_GCC"]
fn avr_keeps_a_table_of_8_kb_in_flash() {
    let (folder, mut case) = (tempfile::tempdir().unwrap(), cases::mill());
    case.controllers = vec![cases::sized(2000)];
    save(folder.path(), &case.files(Language::C));
    link_for_avr(folder.path(), "shop_c2000", "&c, SHOP_EVENT_LOWER");
}
