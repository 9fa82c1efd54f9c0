using System.Numerics;
using System.Runtime.CompilerServices;
using RuinService.Core.Distributions;
using RuinService.Core.Processes;

namespace RuinService.Core.Engines.Simulation;

/// <summary>The classical model with exponential claims, sixteen paths at a time in vector lanes.</summary>
/// <remarks>
/// The paths are those of <see cref="LossWalker"/>, which takes over any that grows long. The number of lanes is fixed and
/// only exactly rounded operations are used, so the result is the same to the last bit at every vector width.
/// </remarks>
internal sealed class LaneWalker : LossWalker
{
    private const int Lanes = 16;

    private readonly double _meanWait;
    private readonly double _meanClaim;
    private readonly double _premium;
    private readonly double _ageing;
    private readonly double _handOver;

    public LaneWalker(Cohort cohort, Band band)
        : base(cohort, band)
    {
        RiskProcess process = cohort.Problem.Process;
        Tilt.Zone zone = band.Tilt.At(0);
        (_meanWait, _premium) = (zone.Events.MeanWait(0), process.Layers[0].Premium[0]);
        _meanClaim = 1 / (process.Arrivals.ClaimLaws.Single().DecayRate - zone.Alpha);
        _ageing = zone.Events.Growth(0) - (zone.Alpha * _premium);
        _handOver = cohort.Problem.Horizon is null ? LongPath : ReviewPeriod * Math.Floor(Patience / ReviewPeriod);
    }

    public static bool Suits(RiskProcess process, Band band) =>
        process is { Volatility: 0, Arrivals: MarkovArrivals { Transitions: [{ Claim: GammaLaw { Shape: 1 }, Payment: 0 }] } } && band.IsTilted && band.Tilt.At(0).Opening is null;

    public override void Run(long first, long end, Tally tally)
    {
        Bank bank = default;
        int busy = 0;
        for (int lane = 0; lane < Lanes; lane++)
        {
            busy += Load(ref bank, lane, first++, end) ? 1 : 0;
        }

        while (busy > 0)
        {
            for (uint stopped = Advance(ref bank); stopped != 0; stopped &= stopped - 1)
            {
                int lane = BitOperations.TrailingZeroCount(stopped);
                busy -= Attend(ref bank, lane, tally) || Load(ref bank, lane, first++, end) ? 0 : 1;
            }

            Cohort.Cancellation.ThrowIfCancellationRequested();
        }
    }

    /// <summary>−ln(x) for x in (0, 1], to 1e-13 of its value.</summary>
    /// <remarks>Vector.Log fuses multiplications where the processor can, so its last bit would depend on the machine.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static Vector<double> MinusLog(Vector<double> x)
    {
        // x = 2ᵏm with m from √½ to √2, and ln m = 2·atanh((m − 1)/(m + 1)).
        const ulong RootHalf = 0x3FE6A09E667F3BCD, TwoTo52 = 0x4330000000000000;
        Vector<ulong> bits = Vector.AsVectorUInt64(x) + new Vector<ulong>(RandomStream.One - RootHalf);
        Vector<double> power = new Vector<double>(4503599627370496.0 + 1023) - Vector.AsVectorDouble((bits >> 52) | new Vector<ulong>(TwoTo52));
        Vector<double> m = Vector.AsVectorDouble((bits & new Vector<ulong>((1UL << 52) - 1)) + new Vector<ulong>(RootHalf));
        Vector<double> s = (m - Vector<double>.One) / (m + Vector<double>.One), s2 = s * s, s4 = s2 * s2;
        Vector<double> low = Pair(2, 2.0 / 3, s2) + (s4 * Pair(2.0 / 5, 2.0 / 7, s2)), high = Pair(2.0 / 9, 2.0 / 11, s2) + (s4 * Pair(2.0 / 13, 2.0 / 15, s2));
        return (power * 0.6931471805599453) - (s * (low + (s4 * s4 * high)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Pair(double constant, double slope, Vector<double> x) => new Vector<double>(constant) + (slope * x);

    // RandomStream.Exponential, in every lane.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Exponential(ref Vector<ulong> a, ref Vector<ulong> b, ref Vector<ulong> c, ref Vector<ulong> d)
    {
        Vector<ulong> bits = a + d, shifted = b << 17;
        c ^= a;
        d ^= b;
        b ^= c;
        a ^= d;
        c ^= shifted;
        d = (d << 45) | (d >> 19);
        return MinusLog(new Vector<double>(2) - Vector.AsVectorDouble((bits >> 12) | new Vector<ulong>(RandomStream.One)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref Vector<T> At<T>(ref Row<T> row, int lane) => ref Unsafe.As<T, Vector<T>>(ref Unsafe.Add(ref row[0], lane));

    // Gives every lane claims until one needs attention, and returns a bit for each that does.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private uint Advance(ref Bank bank)
    {
        Vector<double> meanWait = new(_meanWait), meanClaim = new(_meanClaim), premium = new(_premium);
        for (int round = 0; round < 4096; round++)
        {
            Vector<long> any = Vector<long>.Zero;
            for (int lane = 0; lane < Lanes; lane += Vector<double>.Count)
            {
                Vector<ulong> a = At(ref bank.A, lane), b = At(ref bank.B, lane), c = At(ref bank.C, lane), d = At(ref bank.D, lane);
                Vector<double> wait = meanWait * Exponential(ref a, ref b, ref c, ref d), claim = meanClaim * Exponential(ref a, ref b, ref c, ref d);
                At(ref bank.A, lane) = a;
                At(ref bank.B, lane) = b;
                At(ref bank.C, lane) = c;
                At(ref bank.D, lane) = d;
                Vector<double> before = At(ref bank.Before, lane) = At(ref bank.Loss, lane) - (premium * wait), loss = At(ref bank.Loss, lane) = before + claim;
                Vector<double> time = At(ref bank.Time, lane) += wait, left = At(ref bank.Left, lane) -= Vector<double>.One;
                any |= At(ref bank.Stopped, lane) =
                    Vector.GreaterThan(loss, At(ref bank.Threshold, lane)) | Vector.GreaterThan(time, At(ref bank.End, lane)) | Vector.Equals(left, Vector<double>.Zero);
            }

            if (any != Vector<long>.Zero)
            {
                uint stopped = 0;
                for (int lane = 0; lane < Lanes; lane++)
                {
                    stopped |= (uint)bank.Stopped[lane] & (1u << lane);
                }

                return stopped;
            }
        }

        return 0;
    }

    // Returns whether the lane has a path. An idle lane runs on, and never asks for attention.
    private bool Load(ref Bank bank, int lane, long path, long end)
    {
        Walk walk = Begin(path);
        (bank.A[lane], bank.B[lane], bank.C[lane], bank.D[lane]) = (walk.Random.A, walk.Random.B, walk.Random.C, walk.Random.D);
        (bank.Loss[lane], bank.Time[lane], bank.Next[lane]) = (0, 0, 0);
        (bank.Threshold[lane], bank.End[lane], bank.Left[lane]) = path < end ? (Threshold(walk), End, _handOver) : (double.PositiveInfinity, double.PositiveInfinity, -1);
        return path < end;
    }

    // Returns whether the lane's path goes on in the lane.
    private bool Attend(ref Bank bank, int lane, Tally tally)
    {
        var walk = new Walk { Time = bank.Time[lane], Loss = bank.Loss[lane], Next = bank.Next[lane], Stake = 1 };
        walk.LogWeight = (_ageing * walk.Time) - (DeficitDecay * walk.Loss);
        if (walk.Time > End || (walk.Loss > Threshold(walk) && !Cross(ref walk, bank.Before[lane], 0, tally)))
        {
            return false;
        }

        if (bank.Left[lane] == 0)
        {
            (walk.Random, walk.Events) = (new RandomStream { A = bank.A[lane], B = bank.B[lane], C = bank.C[lane], D = bank.D[lane] }, (long)_handOver);
            Finish(ref walk, tally);
            return false;
        }

        (bank.Next[lane], bank.Threshold[lane]) = (walk.Next, Threshold(walk));
        return true;
    }

    [InlineArray(Lanes)]
    private struct Row<T>
    {
        private T _first;
    }

    /// <summary>The paths in the lanes, field by field.</summary>
    private struct Bank
    {
        public Row<ulong> A, B, C, D;
        public Row<double> Loss, Before, Time, Threshold, End, Left;
        public Row<long> Stopped;
        public Row<int> Next;
    }
}
