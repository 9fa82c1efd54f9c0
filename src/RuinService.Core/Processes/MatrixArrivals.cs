using RuinService.Core.Distributions;
using RuinService.Numerics;

namespace RuinService.Core.Processes;

/// <summary>Claims of one law that arrive at Rates[i] in state i, and after which the state is drawn from Next.</summary>
internal sealed record ClaimStream(Distribution Law, double[] Rates, double[] Next, double Payment = 0);

/// <summary>Arrivals as a Markovian arrival process. The phases of a rational wait become its states.</summary>
/// <param name="Quiet">D₀: the rates of moves with no claim and no payment, with minus the total event rate on the diagonal.</param>
/// <param name="Streams">D₁, as a sum of the rank-one terms Rates·Next, one for each law and destination.</param>
/// <param name="PaidSwitches">The moves that bring a payment and no claim.</param>
/// <param name="Entry">For each state of the process, the law of the state here that it starts in.</param>
/// <param name="Owner">For each state here, the state of the process, which sets the premium.</param>
/// <param name="Stationary">The long-run share of time in each state here.</param>
/// <remarks>
/// Matrix-exponential waits give signed entries, but the rows of D₀ + D₁ still add up to 0.
/// </remarks>
internal sealed record MatrixArrivals(
    Matrix Quiet, IReadOnlyList<ClaimStream> Streams, IReadOnlyList<Transition> PaidSwitches, Matrix Entry, int[] Owner, double[] Stationary)
{
    public int StateCount => Quiet.Rows;

    public bool HasPayments => PaidSwitches.Count > 0 || Streams.Any(stream => stream.Payment > 0);

    public static MatrixArrivals Of(MarkovArrivals arrivals)
    {
        int m = arrivals.StateCount;
        var quiet = new Matrix(m, m);
        List<Transition> paid = [];
        List<ClaimStream> streams = [];
        Dictionary<(int To, double Payment), Dictionary<Distribution, ClaimStream>> known = [];
        foreach (Transition move in arrivals.Transitions)
        {
            quiet[move.From, move.From] -= move.Rate;
            if (move.Claim is null && move.Payment > 0)
            {
                paid.Add(move);
            }
            else if (move.Claim is null)
            {
                quiet[move.From, move.To] += move.Rate;
            }
            else
            {
                var byLaw = known.GetValueOrDefault((move.To, move.Payment)) ?? (known[(move.To, move.Payment)] = new(SameLaw.Comparer));
                if (!byLaw.TryGetValue(move.Claim, out ClaimStream? stream))
                {
                    streams.Add(byLaw[move.Claim] = stream = new ClaimStream(move.Claim, new double[m], new double[m], move.Payment));
                    stream.Next[move.To] = 1;
                }

                stream.Rates[move.From] += move.Rate;
            }
        }

        return new MatrixArrivals(quiet, streams, paid, Matrix.Identity(m), [.. Enumerable.Range(0, m)], arrivals.Stationary);
    }

    public static MatrixArrivals Of(RenewalArrivals arrivals)
    {
        int m = (int)arrivals.Wait.PhaseCount, offset = 0;
        var quiet = new Matrix(m, m);
        double[] rates = new double[m], next = new double[m];
        foreach (var (weight, law) in arrivals.Wait.Components)
        {
            MatrixForm form = WithUnitMass(law.ToMatrixForm());
            for (int i = 0; i < form.Order; i++)
            {
                form.Generator.Row(i).CopyTo(quiet.Row(offset + i)[offset..]);
                (rates[offset + i], next[offset + i]) = (form.Exit[i], weight * form.Initial[i]);
            }

            offset += form.Order;
        }

        double[] stationary = new Lu(quiet.Transposed()).Solve(next);
        Vectors.Scale(stationary, 1 / stationary.Sum());
        return new MatrixArrivals(quiet, [new ClaimStream(arrivals.Claims[0], rates, next)], [], Matrix.FromRows(next), new int[m], stationary);
    }

    // A scaled reflection turns the mass into ones without hurting the conditioning.
    private static MatrixForm WithUnitMass(MatrixForm form)
    {
        if (form.IsPhaseType)
        {
            return form;
        }

        int n = form.Order;
        double scale = Math.Sqrt(Vectors.Dot(form.Mass, form.Mass) / n) * (form.Mass.Sum() > 0 ? -1 : 1);
        double[] normal = Array.ConvertAll(form.Mass, mass => mass - scale);
        Matrix mirror = Matrix.Identity(n).AddProduct(Matrix.FromRows(normal).Transposed(), Matrix.FromRows(normal), -2 / Vectors.Dot(normal, normal));
        double[] initial = mirror.ApplyLeft(form.Initial), exit = mirror.Apply(form.Exit);
        Vectors.Scale(initial, scale);
        Vectors.Scale(exit, 1 / scale);
        return new MatrixForm(initial, mirror * form.Generator * mirror, exit, [.. Enumerable.Repeat(1.0, n)], false);
    }
}
