using System.Numerics;
using RuinService.Core.Processes;
using RuinService.Numerics;

namespace RuinService.Core.Engines.Layers;

/// <summary>Poisson or Markovian arrivals: all m states are solved together, in O((pm)³ + pmn) a cell.</summary>
internal sealed class MarkovWaiting : IWaiting
{
    private readonly ClaimPhases _claims;
    private readonly Matrix _quiet;
    private readonly Matrix _generator;

    public MarkovWaiting(ClaimPhases claims, MarkovArrivals arrivals)
    {
        (_claims, _quiet) = (claims, arrivals.Matrices.Quiet);
        Mass = [.. Enumerable.Repeat(Complex.One, arrivals.StateCount)];
        _generator = new Matrix(arrivals.StateCount, arrivals.StateCount);
        foreach (Transition move in arrivals.Transitions.Where(move => move.From != move.To))
        {
            _generator[move.From, move.To] += move.Rate;
            _generator[move.From, move.From] -= move.Rate;
        }
    }

    public Complex[] Mass { get; }

    public Slab Factorise(CellProblem problem)
    {
        var equations = new MarkovEquations(problem, _generator);
        return Mass.Length >= 4 && _claims.Order <= 2 * equations.Matrix.Rows ? equations.Respond() : new FactoredSlab(problem, equations);
    }

    public Complex[] AtStandstill(Complex[] payoff, Complex discount)
    {
        var leaving = ComplexMatrix.From(_quiet.Clone().Scale(-1));
        var values = new Complex[Mass.Length];
        for (int state = 0; state < values.Length; state++)
        {
            leaving[state, state] += discount;
        }

        foreach (PhaseGroup group in _claims.Groups)
        {
            Complex worth = Vectors.Dot(_claims.Chain.Initial.AsSpan(group.Phases), payoff.AsSpan(group.Phases));
            for (int state = 0; state < values.Length; state++)
            {
                values[state] += group.Rates[state] * worth;
            }
        }

        new ComplexLu(leaving).Solve(values);
        return values;
    }
}
