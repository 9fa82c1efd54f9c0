using RuinService.Core.Engines;

namespace RuinService.Core.Tests;

public sealed class SolveContextTests
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Both_FirstFails_StopsTheSecondAndThrowsThatFailure(bool atOnce) =>
        Assert.Throws<UnanswerableException>(() => new SolveContext().Both(_ => throw new UnanswerableException("First."), Endless, atOnce));

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Both_SecondFails_ThrowsThatFailure(bool atOnce) =>
        Assert.Throws<UnanswerableException>(() => new SolveContext().Both(_ => 1, _ => throw new UnanswerableException("Second."), atOnce));

    [Fact]
    public void Both_CallerHangsUp_StopsTheSecond()
    {
        using var caller = new CancellationTokenSource();
        int HangUp(SolveContext _)
        {
            caller.Cancel();
            return 1;
        }

        Assert.ThrowsAny<OperationCanceledException>(() => new SolveContext(cancellation: caller.Token).Both(HangUp, Endless, atOnce: true));
    }

    private static int Endless(SolveContext context)
    {
        context.Cancellation.WaitHandle.WaitOne();
        throw new OperationCanceledException(context.Cancellation);
    }
}
