using System.Data.Common;
using Quartz;

namespace RuinService.Api.Jobs.Storage;

/// <summary>All that differs between SQLite and PostgreSQL.</summary>
internal abstract class JobDatabase
{
    /// <summary>Whether Quartz runs on every replica, as a cluster.</summary>
    public abstract bool IsClustered { get; }

    /// <summary>False while it is known that no job was ever stored, so that background work need not create the database.</summary>
    public abstract bool MayHoldJobs { get; }

    /// <summary>How many of our statements may be under way at once.</summary>
    public abstract int Connections { get; }

    /// <summary>The column type for bytes.</summary>
    public abstract string BytesType { get; }

    public abstract Task<DbConnection> OpenAsync(CancellationToken cancellation);

    /// <summary>Begins a transaction that excludes every other one begun here, in any process.</summary>
    public abstract Task<DbTransaction> BeginExclusiveAsync(DbConnection connection);

    /// <summary>Points Quartz at this database, unless another process has the sole right to run its jobs.</summary>
    /// <returns>The configuration, or null if this process must leave the running of jobs to another for now.</returns>
    public abstract Task<Action<IPersistentStoreBuilder>?> TryJoinScheduleAsync(CancellationToken cancellation);
}
