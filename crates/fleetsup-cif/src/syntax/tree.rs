//! A file as it is written.

use fleetsup_model::Role;

use crate::error::Place;

#[derive(Debug)]
pub(crate) struct Name {
    pub(crate) text: Box<str>,
    pub(crate) place: Place,
}

#[derive(Debug)]
pub(crate) struct Expression {
    pub(crate) form: Form,
    pub(crate) place: Place,
}

/// The conditions of `if` and of each `elif` with their bodies, and the body of `else`.
pub(crate) type Branches<T> = (Vec<(Vec<Expression>, T)>, Option<T>);

#[derive(Debug)]
pub(crate) enum Form {
    Bool(bool),
    Int(i64),
    Real(f64),
    Text(Box<str>),
    Name(Name),
    /// `self`
    Own,
    /// `?`
    Received,
    /// What has no meaning without time or chance; the text names it.
    Timed(&'static str),
    Unary(&'static str, Box<Expression>),
    /// Operators of one precedence, applied from the left.
    Chain(Box<Expression>, Vec<(&'static str, Place, Expression)>),
    If(Box<Branches<Expression>>),
    /// A case without a key is `else`.
    Switch(Box<Expression>, Vec<(Option<Expression>, Expression)>),
    List(Vec<Expression>),
    Set(Vec<Expression>),
    Tuple(Vec<Expression>),
    Dictionary(Vec<(Expression, Expression)>),
    Index(Box<[Expression; 2]>),
    Slice(Box<Expression>, Box<[Option<Expression>; 2]>),
    Call(Box<Expression>, Vec<Expression>),
    /// A call of a name without `$`, which the standard library may have.
    Library(Name, Vec<Expression>),
    Cast(Box<(Type, Expression)>),
}

#[derive(Debug)]
pub(crate) enum Type {
    Void,
    Bool,
    Int(Option<Box<[Expression; 2]>>),
    Real,
    Text,
    Named(Name),
    /// A list, with its least size if it has one.
    List(Option<Box<Expression>>, Box<Type>),
    Set(Box<Type>),
    Dictionary(Box<[Type; 2]>),
    Tuple(Vec<(Type, Vec<Name>)>),
    /// A function or a distribution.
    Other,
}

#[derive(Debug)]
pub(crate) enum Item {
    Import(Vec<Name>),
    Namespace(Name),
    Aliases(Vec<(Name, Type)>),
    Enumeration(Name, Vec<Name>),
    Data(Storage, Type, Vec<(Name, Start)>),
    /// With their controllability, and a type if they are channels.
    Events(Option<bool>, Option<Type>, Vec<Name>),
    Equations(Vec<(Name, Expression)>),
    Initial(Vec<Expression>),
    Marked(Vec<Expression>),
    Invariants(Vec<Invariant>),
    Alphabet(Place, Vec<Name>),
    Monitor(Place, Vec<Name>),
    Edge(Edge),
    Function(Function),
    Component(Name, Body),
    Definition(Definition),
    Instance(Instance),
    /// Output and urgency, which change no result.
    Ignored,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Storage {
    Constant,
    Algebraic,
    Discrete,
    Input,
}

/// What follows the name of a constant or variable.
#[derive(Debug)]
pub(crate) enum Start {
    Default,
    Is(Expression),
    OneOf(Vec<Expression>),
    Any,
}

#[derive(Debug)]
pub(crate) struct Invariant {
    pub(crate) place: Place,
    pub(crate) role: Option<Role>,
    pub(crate) label: Option<Name>,
    pub(crate) condition: Expression,
    /// The events that need the condition; none for a state invariant.
    pub(crate) events: Vec<Name>,
}

#[derive(Debug)]
pub(crate) struct Body {
    pub(crate) role: Option<Role>,
    pub(crate) items: Vec<Item>,
    /// A group has none, and an automaton at least one.
    pub(crate) locations: Vec<Location>,
}

#[derive(Debug)]
pub(crate) struct Location {
    pub(crate) place: Place,
    pub(crate) name: Option<Name>,
    pub(crate) items: Vec<Item>,
}

#[derive(Debug)]
pub(crate) struct Edge {
    pub(crate) events: Vec<(Name, Usage)>,
    pub(crate) guards: Vec<Expression>,
    pub(crate) updates: Vec<Statement>,
    pub(crate) target: Option<Name>,
}

#[derive(Debug)]
pub(crate) enum Usage {
    Synchronize,
    Send(Option<Expression>),
    Receive,
}

/// A statement of a function; the first two are also the updates of an edge.
#[derive(Debug)]
pub(crate) enum Statement {
    Assign(Expression, Expression),
    If(Branches<Vec<Statement>>),
    While(Vec<Expression>, Vec<Statement>),
    Break,
    Continue,
    Return(Expression),
}

#[derive(Debug)]
pub(crate) struct Function {
    pub(crate) name: Name,
    pub(crate) results: Vec<Type>,
    pub(crate) parameters: Vec<(Type, Vec<Name>)>,
    pub(crate) variables: Vec<(Type, Vec<(Name, Start)>)>,
    /// An external function has none.
    pub(crate) statements: Option<Vec<Statement>>,
}

#[derive(Debug)]
pub(crate) struct Definition {
    pub(crate) name: Name,
    pub(crate) parameters: Vec<(Parameter, Vec<Name>)>,
    pub(crate) body: Body,
}

#[derive(Debug)]
pub(crate) enum Parameter {
    Event(Option<bool>),
    Value(Type),
    Location,
    Component(Name),
}

#[derive(Debug)]
pub(crate) struct Instance {
    pub(crate) name: Name,
    pub(crate) definition: Name,
    pub(crate) arguments: Vec<Expression>,
}
