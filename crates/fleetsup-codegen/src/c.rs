//! Writes C99. Every name outside a source file begins with the model's, so none is a keyword.

use crate::program::{Controller, Event, Program};
use crate::{SourceFile, table};

pub(crate) fn files(program: &Program) -> Vec<SourceFile> {
    let mut files = vec![file(program, "events", "h", events(program))];
    for controller in &program.controllers {
        files.push(header(program, controller));
        files.push(file(program, controller.id.snake(), "c", source(program, controller)));
    }
    files
}

pub(crate) fn file(program: &Program, stem: &str, extension: &str, body: String) -> SourceFile {
    let comment = |line: &String| format!(" * {line}").trim_end().to_owned() + "\n";
    let banner: String = program.banner.iter().map(comment).collect();
    let stem = format!("{}_{stem}", program.id.snake());
    let guard = format!("FLEETSUP_{}_H", stem.to_ascii_uppercase());
    let body = match extension {
        "h" => format!("#ifndef {guard}\n#define {guard}\n\n{body}\n#endif\n"),
        _ => body,
    };
    SourceFile {
        name: format!("{stem}.{extension}"),
        contents: format!("/*\n{banner} */\n\n{body}"),
    }
}

pub(crate) fn constant(program: &Program, event: &Event) -> String {
    format!("{}_EVENT_{}", program.id.upper(), event.id.upper())
}

/// Octal escapes have a fixed length, and an escaped `?` cannot begin a trigraph.
fn string(text: &str) -> String {
    let spell = |byte: u8| match byte {
        b'"' | b'\\' | b'?' => format!("\\{}", char::from(byte)),
        b' '..=b'~' => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    };
    format!("\"{}\"", text.bytes().map(spell).collect::<String>())
}

pub(crate) fn events(program: &Program) -> String {
    let (model, upper) = (program.id.snake(), program.id.upper());
    let (mut constants, mut names, mut kinds) = (String::new(), String::new(), String::new());
    for (number, event) in program.events.iter().enumerate() {
        let constant = constant(program, event);
        constants += &format!("    {constant} = {number}, /* {} */\n", event.description());
        names += &format!("    case {constant}: return {};\n", string(&event.label));
        kinds += &format!("    case {constant}: return {};\n", event.controllable);
    }
    let count = program.events.len();
    format!(
        r#"#include <stdbool.h>
#include <stddef.h>

/* Something that an agent does. In a name, `@` is followed by the state that the agent leaves. */
typedef enum {{
{constants}    {upper}_NUM_EVENTS = {count}
}} {model}_event;

/* The name in the model, in UTF-8; NULL for a number that is no event. */
static inline const char *{model}_event_name({model}_event event)
{{
    switch (event) {{
{names}    default: return NULL;
    }}
}}

/* Whether a controller may forbid the event. */
static inline bool {model}_event_is_controllable({model}_event event)
{{
    switch (event) {{
{kinds}    default: return false;
    }}
}}
"#
    )
}

/// What a controller's header says in its own way.
pub(crate) struct Header<'a> {
    pub(crate) id: &'a str,
    pub(crate) description: &'a str,
    pub(crate) decides: Vec<usize>,
    /// The members of its structure.
    pub(crate) fields: String,
    /// Whose events it follows.
    pub(crate) subject: &'a str,
    /// Further parameters of `is_allowed` and of `observe`.
    pub(crate) parameters: [String; 2],
    /// Further declarations.
    pub(crate) more: String,
}

impl Header<'_> {
    pub(crate) fn file(&self, program: &Program) -> SourceFile {
        let Self { id, description, fields, subject, parameters: [reads, writes], more, .. } = self;
        let model = program.id.snake();
        let own = format!("{model}_{id}");
        let decided = |&at: &usize| format!(" * - {}\n", constant(program, &program.events[at]));
        let decides: String = self.decides.iter().map(decided).collect();
        let ask = if decides.is_empty() { "" } else { " *\n * Ask it before taking:\n" };
        let body = format!(
            r#"#include <stdint.h>

#include "{model}_events.h"

#ifdef __cplusplus
extern "C" {{
#endif

/*
 * {description}
{ask}{decides} */
typedef struct {{
{fields}}} {own}_controller;

/* Puts the controller in its initial state. */
void {own}_init({own}_controller *self);

/* Whether the event may happen now. */
bool {own}_is_allowed(const {own}_controller *self, {model}_event event{reads});

/*
 * Follows an event that {subject} has taken.
 * False, and nothing changes, if it is not allowed.
 */
bool {own}_observe({own}_controller *self, {model}_event event{writes});
{more}
#ifdef __cplusplus
}}
#endif
"#
        );
        file(program, id, "h", body)
    }
}

fn header(program: &Program, controller: &Controller) -> SourceFile {
    let own = format!("{}_{}", program.id.snake(), controller.id.snake());
    let header = Header {
        id: controller.id.snake(),
        description: &controller.description(),
        decides: controller.decides.clone(),
        fields: format!("    uint{}_t state;\n", controller.bits()),
        subject: controller.subject(),
        parameters: Default::default(),
        more: format!(
            "\n/* Whether the current state is marked. */\n\
             bool {own}_is_marked(const {own}_controller *self);\n"
        ),
    };
    header.file(program)
}

fn source(program: &Program, controller: &Controller) -> String {
    let model = program.id.snake();
    let own = format!("{model}_{}", controller.id.snake());
    let (bits, initial) = (controller.bits(), controller.initial.index());
    let states = controller.generator.num_states();
    let unit = match bits {
        8 => "byte",
        16 => "word",
        _ => "dword",
    };
    // C has no array without elements.
    let next = match controller.columns.len() {
        0 => String::new(),
        width => {
            let rows = table::rows(controller, "    ", '{', '}');
            format!("static const uint{bits}_t NEXT[STATES][{width}] IN_FLASH = {{\n{rows}}};\n\n")
        }
    };
    let (bytes, marks) = table::marks(controller, "    ");
    let case = |(event, column): (&Event, &Option<usize>)| {
        let next =
            column.map_or("state".to_owned(), |column| format!("CELL(NEXT[state][{column}])"));
        format!("    case {}: return {next};\n", constant(program, event))
    };
    let cases: String = program.events.iter().zip(&controller.column_of).map(case).collect();
    format!(
        r#"#include "{own}.h"

#define STATES {states}u
#define NO UINT{bits}_MAX

/* An AVR copies constants to its small RAM, unless they are read from flash. */
#ifdef __AVR__
#include <avr/pgmspace.h>
#define IN_FLASH PROGMEM
#define CELL(cell) pgm_read_{unit}(&(cell))
#define BYTE(byte) pgm_read_byte(&(byte))
#else
#define IN_FLASH
#define CELL(cell) (cell)
#define BYTE(byte) (byte)
#endif

{next}/* One bit for each state. */
static const uint8_t MARKED[{bytes}] IN_FLASH = {{
{marks}}};

static uint{bits}_t after(uint{bits}_t state, {model}_event event)
{{
    if (state >= STATES) {{
        return NO;
    }}
    switch (event) {{
{cases}    default: return NO;
    }}
}}

void {own}_init({own}_controller *self)
{{
    self->state = {initial};
}}

bool {own}_is_allowed(const {own}_controller *self, {model}_event event)
{{
    return after(self->state, event) != NO;
}}

bool {own}_observe({own}_controller *self, {model}_event event)
{{
    const uint{bits}_t next = after(self->state, event);
    if (next == NO) {{
        return false;
    }}
    self->state = next;
    return true;
}}

bool {own}_is_marked(const {own}_controller *self)
{{
    return self->state < STATES && ((BYTE(MARKED[self->state / 8]) >> (self->state % 8)) & 1) != 0;
}}
"#
    )
}
