using System.Collections.Concurrent;
using Serilog.Core;
using Serilog.Events;
using Serilog.Formatting;

namespace RuinService.Api.Hosting;

/// <summary>Writes log events to a stream from a thread of its own, ten times a second.</summary>
/// <remarks>
/// Serilog's console and asynchronous sinks make a system call or wake a thread for each event, which costs as much as a cached request.
/// If the stream stalls, events are dropped and counted; requests never wait for it.
/// </remarks>
internal sealed class BufferedSink : ILogEventSink, IDisposable
{
    public const int Capacity = 20_000;

    private readonly ConcurrentQueue<LogEvent> _events = [];
    private readonly ManualResetEventSlim _closing = new();
    private readonly ITextFormatter _format;
    private readonly StreamWriter _output;
    private readonly Thread _thread;
    private readonly Lock _writing = new();
    private int _queued;
    private long _dropped;

    public BufferedSink(ITextFormatter format, Stream output)
    {
        _format = format;
        _output = new StreamWriter(output, bufferSize: 1 << 14);
        _thread = new Thread(Drain) { IsBackground = true, Name = "Log" };
        _thread.Start();
    }

    public void Emit(LogEvent logEvent)
    {
        if (Interlocked.Increment(ref _queued) > Capacity)
        {
            Interlocked.Decrement(ref _queued);
            Interlocked.Increment(ref _dropped);
            return;
        }

        _events.Enqueue(logEvent);

        // The process may end before the next tick.
        if (logEvent.Level == LogEventLevel.Fatal)
        {
            Flush();
        }
    }

    public void Dispose()
    {
        _closing.Set();
        _thread.Join(TimeSpan.FromSeconds(2));
    }

    private void Drain()
    {
        for (bool last = false; !last;)
        {
            last = _closing.Wait(100);
            Flush();
        }
    }

    private void Flush()
    {
        using Lock.Scope scope = _writing.EnterScope();
        try
        {
            while (_events.TryDequeue(out LogEvent? next))
            {
                Interlocked.Decrement(ref _queued);
                _format.Format(next, _output);
            }

            if (Interlocked.Exchange(ref _dropped, 0) is > 0 and long dropped)
            {
                MessageTemplate notice = new Serilog.Parsing.MessageTemplateParser().Parse("{Dropped} log events were dropped because the output was too slow");
                _format.Format(new LogEvent(DateTimeOffset.Now, LogEventLevel.Warning, null, notice, [new("Dropped", new ScalarValue(dropped))]), _output);
            }

            _output.Flush();
        }
        catch (Exception failure)
        {
            // A closed pipe or a full disk must not end the service.
            Serilog.Debugging.SelfLog.WriteLine("The log could not be written: {0}", failure);
        }
    }
}
