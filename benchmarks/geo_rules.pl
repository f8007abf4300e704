% The predicates of Geo880's lambda terms, over the tables of its geobase.
% s(Name) is a state, c(Name, State) a city, r(Name) a river, l(Name) a lake and p(Name) a place.
state(s(S)) :- state(S, _, _, _, _, _, _, _, _, _).
city(c(C, S)) :- city(S, _, C, _).
town(C) :- city(C).
river(r(R)) :- river(R, _, _).
lake(l(L)) :- lake(L, _, _).
mountain(p(M)) :- mountain(_, _, M, _).
place(p(P)) :- point(P, _, _).
point(P, S, Height) :- highlow(S, _, P, Height, _, _) ; highlow(S, _, _, _, P, Height) ; mountain(S, _, P, Height).

capital(s(S), c(C, S)) :- state(S, _, C, _, _, _, _, _, _, _).
capital(C) :- capital(_, C).
capital2(S, C) :- capital(S, C).
high_point(s(S), p(P)) :- highlow(S, _, P, _, _, _).
next_to(s(S), s(T)) :- border(S, _, Others), member(T, Others).
named(Thing, Name) :- Thing = c(Name, _), city(Thing) ; Thing = r(Name), river(Thing).

loc(c(C, S), s(S)) :- city(S, _, C, _) ; capital(s(S), c(C, S)).
loc(r(R), s(S)) :- river(R, _, States), member(S, States).
loc(l(L), s(S)) :- lake(L, _, States), member(S, States).
loc(p(P), s(S)) :- point(P, S, _).
loc(Thing, usa) :- state(Thing) ; loc(Thing, s(_)).

population(s(S), N) :- state(S, _, _, N, _, _, _, _, _, _).
population(c(C, S), N) :- city(S, _, C, N).
population(usa, N) :- country(usa, N, _).
area(s(S), N) :- state(S, _, _, _, N, _, _, _, _, _).
area(l(L), N) :- lake(L, N, _).
area(usa, N) :- country(usa, _, N).
density(s(S), N) :- state(S, _, _, People, Area, _, _, _, _, _), N is People / Area.
len(r(R), N) :- river(R, N, _).
elevation(p(P), N) :- point(P, _, N).
size(Thing, N) :- area(Thing, N) ; len(Thing, N) ; Thing = c(_, _), population(Thing, N).
major(c(C, S)) :- city(S, _, C, N), N > 150000.
major(r(R)) :- river(R, N, _), N > 750.

constant(Name, s, s(Name)).
constant(Name, r, r(Name)) :- river(Name, _, _).
constant(Name, p, p(Name)).
constant(Name, m, p(Name)).
constant(Name, n, Name).
constant(usa, co, usa).
