"""A made-up sample with directions, two relations and groups."""

from largesse.compute.support.deferred import nx

# Each team's members, with the meetings that they attend in a week.
_TEAMS = {
    "Design": "Ann:6 Bo:3 Cy:2 Dee:4 Eli:1 Fay:2",
    "Build": "Gus:5 Hal:2 Ida:3 Jo:1 Kai:2 Lou:1 Max:2",
    "Sales": "Nia:8 Oz:4 Pia:5 Quin:3 Rae:2",
}
# Whom each person names.
_NAMED = {
    "Advice": "Ann:Gus,Dee Bo:Ann,Dee Cy:Ann,Bo Dee:Ann,Nia,Cy Eli:Bo,Cy Fay:Dee Gus:Ida,Ann "
    "Hal:Gus,Kai Ida:Gus,Hal Jo:Hal,Ida Kai:Gus,Max Lou:Kai Max:Ida,Jo Nia:Ann,Pia Oz:Nia,Quin "
    "Pia:Nia,Oz,Bo Quin:Pia,Gus Rae:Oz,Nia",
    "Friendship": "Ann:Nia Bo:Cy,Eli Cy:Bo,Fay Dee:Fay,Ida Eli:Bo,Jo Fay:Cy,Dee Gus:Max "
    "Hal:Lou,Kai Ida:Dee Jo:Eli,Lou Kai:Hal,Rae Lou:Jo,Hal Max:Gus,Oz Nia:Ann,Quin Oz:Max,Pia "
    "Pia:Quin,Fay Quin:Pia,Rae Rae:Kai",
}


def studio_graph() -> "nx.MultiDiGraph":
    graph: nx.MultiDiGraph = nx.MultiDiGraph()
    for team, members in _TEAMS.items():
        for name, meetings in (member.split(":") for member in members.split()):
            graph.add_node(name, team=team, meetings=int(meetings))
    for relation, answers in _NAMED.items():
        for name, named in (answer.split(":") for answer in answers.split()):
            graph.add_edges_from(((name, other) for other in named.split(",")), relation=relation)
    return graph
