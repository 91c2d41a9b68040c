//! Expands a module into plain automata, or with variables into a system. Whatever it does not understand it refuses.

mod edges;
mod events;
mod expression;
mod files;
mod graph;
mod lists;
mod variables;

use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use self::events::Kind;
use self::expression::Value;
use self::files::Modules;
use self::variables::Collected;
use crate::diagnostic::suggestion;
use crate::options::Reading;
use crate::source::Source;
use crate::xml::Element;
use crate::{Component, Diagnostic, Document, Error, Format, Role, limits};

pub(crate) fn read(source: &Arc<Source>, reading: Reading) -> Result<Document, Error> {
    let (modules, warnings) = Modules::load(source, reading.neighbours)?;
    let mut expander = Expander {
        modules: &modules,
        reading,
        constants: Vec::new(),
        collected: modules.have_variables().then(Collected::default),
        steps_left: limits::expansion_steps(modules.bytes()),
        depth: 0,
        instances: Vec::new(),
        events: IndexMap::new(),
        atoms: FxHashSet::default(),
        ignored: FxHashSet::default(),
        components: Vec::new(),
        warnings,
    };
    expander.module(modules.root(), String::new(), None)?;
    let name = modules.root().attribute("Name").unwrap_or_default();
    let mut document = Document::new(source, Format::Wmod, Vec::new()).named(&name);
    if let Some(collected) = expander.collected.take() {
        let picks = &reading.options.components;
        let names = || expander.components.iter().map(Component::name);
        if let Some(pick) = picks.iter().find(|pick| names().all(|name| name != *pick)) {
            let hint = suggestion(pick, names());
            return Err(Error::new(format!("no component is called `{pick}`{hint}")));
        }
        let is_used = |it: &Component| match picks.is_empty() {
            true => matches!(it.role, Role::Plant | Role::Spec),
            false => picks.iter().any(|pick| pick == it.name()),
        };
        let left_out = expander.components.iter().filter(|it| !is_used(it));
        let left_out = left_out.map(|it| (it.name().to_owned(), it.role)).collect();
        let system = expander.system(&document.name, collected, is_used)?;
        document = Document { left_out, ..Document::of_system(source, Format::Wmod, system) };
    }
    let Expander { components, constants, warnings, .. } = expander;
    Ok(Document { components, constants, warnings, ..document })
}

struct Expander<'m> {
    modules: &'m Modules,
    reading: Reading<'m>,
    /// The numbers of the top module, which the user may set.
    constants: Vec<String>,
    /// Only modules with variables, guards or actions have this.
    collected: Option<Collected<'m>>,
    /// What is left of the limit that bounds both time and memory.
    steps_left: usize,
    /// How many lists and loops are open, across instances.
    depth: usize,
    /// The modules of the open instances.
    instances: Vec<String>,
    /// The events and propositions of all instances, by their full names.
    events: IndexMap<String, Kind>,
    /// The members of all enumerations so far.
    atoms: FxHashSet<Rc<str>>,
    /// The propositions that a warning has named.
    ignored: FxHashSet<usize>,
    components: Vec<Component>,
    warnings: Vec<Diagnostic>,
}

/// The names of one instance of a module.
#[derive(Default)]
struct Scope {
    /// What its own events and components get before their names.
    prefix: String,
    /// Constants and loop variables.
    values: FxHashMap<String, Value>,
    /// What each event, array element, alias or parameter stands for, as positions in
    /// [`Expander::events`]. The elements of an array lie next to each other.
    events: BTreeMap<String, Vec<usize>>,
}

/// An instance, seen from inside its module.
struct Caller<'m, 's> {
    instance: Element<'m>,
    scope: &'s mut Scope,
    /// The bindings that no parameter has taken yet.
    bindings: BTreeMap<String, Element<'m>>,
}

impl<'m> Caller<'m, '_> {
    /// What is bound to `declaration`, if that is a parameter.
    fn take(&mut self, declaration: Element, name: &str) -> Result<Option<Element<'m>>, Error> {
        match declaration.attribute("Scope").as_deref() {
            Some("OPTIONAL_PARAMETER") => Ok(self.bindings.remove(name)),
            Some("REQUIRED_PARAMETER") => self.bindings.remove(name).map(Some).ok_or_else(|| {
                self.instance.error(format!("the instance does not bind the parameter `{name}`"))
            }),
            _ => Ok(None),
        }
    }
}

impl<'m> Expander<'m> {
    /// Pays for `steps` of work, or for as many times 8 bytes.
    fn spend(&mut self, at: Element, steps: usize) -> Result<(), Error> {
        self.steps_left = self.steps_left.checked_sub(steps).ok_or_else(|| {
            let limit = limits::expansion_steps(self.modules.bytes());
            let message =
                format!("loops, arrays and instances expand past the limit of {limit} steps");
            Error::limit(at.source().error(at.at(), message))
        })?;
        Ok(())
    }

    /// Pays for a look at the attributes and the children of `element`.
    fn visit(&mut self, element: Element) -> Result<(), Error> {
        self.spend(element, 1 + element.tag_len() / 8 + element.children().count())
    }

    /// Pays for a diagnostic, whose line takes a pass over the file to find.
    fn place(&mut self, at: Element, message: &str) -> Result<Diagnostic, Error> {
        self.spend(at, 50 + at.at() / 1024)?;
        Ok(at.source().error(at.at(), message))
    }

    fn warn(&mut self, at: Element, message: &str) -> Result<(), Error> {
        if self.warnings.len() < limits::DIAGNOSTICS {
            let warning = self.place(at, message)?.into_warning();
            if !self.warnings.contains(&warning) {
                self.warnings.push(warning);
            }
        }
        Ok(())
    }

    fn module(
        &mut self,
        module: Element<'m>,
        prefix: String,
        mut caller: Option<Caller<'m, '_>>,
    ) -> Result<(), Error> {
        let lists = ["ConstantAliasList", "EventDeclList", "EventAliasList", "ComponentList"];
        self.visit(module)?;
        if let Some(other) = module.children().find(|child| !lists.contains(&child.name())) {
            return Err(unknown(other));
        }
        let mut scope = Scope { prefix, ..Scope::default() };
        for list in lists.into_iter().flat_map(|name| module.all(name)) {
            self.expand(&mut scope, list, &mut |this, scope, item| match item.name() {
                "ConstantAlias" => this.constant(scope, item, caller.as_mut()),
                "EventDecl" => this.declare(scope, item, caller.as_mut()),
                "EventAlias" => this.alias(scope, item),
                "SimpleComponent" => this.component(scope, item),
                "VariableComponent" => this.variable(scope, item),
                "Instance" => this.instance(scope, item),
                _ => Err(unknown(item)),
            })?;
        }
        match caller.and_then(|mut caller| caller.bindings.pop_first()) {
            Some((name, at)) => Err(at.error(format!("the module has no parameter `{name}`"))),
            None => Ok(()),
        }
    }

    fn constant(
        &mut self,
        scope: &mut Scope,
        alias: Element<'m>,
        caller: Option<&mut Caller<'m, '_>>,
    ) -> Result<(), Error> {
        let (name, mut rest) = self.identified(scope, alias)?;
        let bound = match caller {
            Some(caller) => caller.take(alias, &name)?.map(|binding| (binding, &*caller.scope)),
            None => None,
        };
        let own = rest.next().ok_or_else(|| alias.error(format!("`{name}` has no value")));
        let (expression, context) = bound.map_or_else(|| own.map(|own| (own, &*scope)), Ok)?;
        let mut value = self.evaluate(context, expression)?;
        if let (Value::Number(number), true) = (&mut value, self.instances.is_empty()) {
            *number = self.reading.constant(&name).unwrap_or(*number);
            self.constants.push(name.clone());
        }
        match scope.values.insert(name, value) {
            None => Ok(()),
            Some(_) => Err(alias.error("a constant of this name is already declared")),
        }
    }

    fn instance(&mut self, scope: &mut Scope, instance: Element<'m>) -> Result<(), Error> {
        let module = instance.required("ModuleName")?.into_owned();
        if self.instances.len() == limits::INSTANCE_DEPTH {
            let cause =
                if self.instances.contains(&module) { "instantiates itself" } else { "lies" };
            let limit = limits::INSTANCE_DEPTH;
            let message = format!("module `{module}` {cause} past the limit of {limit} levels");
            return Err(Error::limit(instance.source().error(instance.at(), message)));
        }
        let (name, rest) = self.identified(scope, instance)?;
        let mut bindings = BTreeMap::new();
        for binding in rest {
            self.visit(binding)?;
            let (Some(value), "ParameterBinding") = (binding.children().next(), binding.name())
            else {
                return Err(binding.error("expected a `<ParameterBinding>` with a value"));
            };
            if bindings.insert(binding.required("Name")?.into_owned(), value).is_some() {
                return Err(binding.error("this parameter is already bound"));
            }
        }
        let (root, prefix) = (self.modules.get(&module), format!("{}{name}.", scope.prefix));
        self.spend(instance, 20 + prefix.len() / 8)?;
        self.instances.push(module);
        self.module(root, prefix, Some(Caller { instance, scope, bindings }))?;
        self.instances.pop();
        Ok(())
    }
}

fn unknown(element: Element) -> Error {
    element.error(format!("fleetsup does not know what `<{}>` means here", element.name()))
}
