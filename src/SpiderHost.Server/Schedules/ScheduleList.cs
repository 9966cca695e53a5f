using System.Collections.Immutable;
using SpiderHost.Server.Configuration;
using SpiderHost.Server.Jobs;
using SpiderHost.Server.Storage;

namespace SpiderHost.Server.Schedules;

/// <summary>All the schedules: those of spiderhost.json, and those that callers saved.</summary>
internal sealed class ScheduleList
{
    private const int MaxSaved = 10_000;
    private const int MaxNameLength = 100;

    private readonly Lock _lock = new();
    private readonly ServerOptions _options;
    private readonly SettingsMonitor _settings;
    private readonly ScheduleTable _table;
    private volatile ImmutableSortedDictionary<string, Schedule> _saved = ImmutableSortedDictionary.Create<
        string,
        Schedule
    >(StringComparer.Ordinal);

    // Saved schedules that this machine cannot run, as when it lacks their time zone, each with the reason.
    private volatile ImmutableDictionary<string, string> _unusable = [];

    public ScheduleList(ServerOptions options, SettingsMonitor settings, ScheduleTable table)
    {
        (_options, _settings, _table) = (options, settings, table);
        foreach (var saved in table.ReadSaved())
        {
            try
            {
                _saved = _saved.Add(saved.Name, Schedule.From(saved));
            }
            catch (UsageException error)
            {
                _unusable = _unusable.Add(saved.Name, $"The schedule '{saved.Name}' does not run: {error.Message}");
                options.Log.Error("{Problem}", _unusable[saved.Name]);
            }
        }
    }

    /// <summary>Where both have a schedule of one name, spiderhost.json wins.</summary>
    public List<Schedule> All => [.. _settings.Current.Schedules.Concat(_saved.Values).DistinctBy(each => each.Name)];

    /// <summary>Why a saved schedule does not run.</summary>
    public IEnumerable<string> Problems =>
        _saved
            .Keys.Where(IsInFile)
            .Select(name => $"The saved schedule '{name}' does not run while spiderhost.json has one of that name.")
            .Concat(_unusable.Values);

    public Schedule? Find(string name) => All.Find(each => each.Name == name);

    public Schedule Get(string name) => Find(name) ?? throw new UsageException($"schedule '{name}' not found");

    public bool IsPaused(Schedule schedule) => _table.IsPaused(schedule.Name);

    /// <summary>Adds a schedule, or replaces the saved one of that name, which stays paused if it was.</summary>
    public Schedule Save(SavedSchedule saved)
    {
        var (name, schedule) = (saved.Name, Schedule.From(saved));
        if (string.IsNullOrWhiteSpace(name) || name.Length > MaxNameLength || name.Any(char.IsControl))
            throw new UsageException($"name is invalid: give 1 to {MaxNameLength} characters");
        if (schedule.Next(_options.Clock.GetUtcNow()) is null)
            throw new UsageException($"cron is invalid: '{saved.Cron}' names a day that never comes");
        ThrowIfInFile(name);
        lock (_lock)
        {
            if (!IsSaved(name))
            {
                if (_saved.Count >= MaxSaved)
                    throw new UsageException($"there are {MaxSaved} schedules already; delete some first");

                // A schedule that has left spiderhost.json may have been paused under this name.
                _table.SetPaused(name, false);
            }
            _table.Save(saved);
            _saved = _saved.SetItem(name, schedule);
            _unusable = _unusable.Remove(name);
        }
        return schedule;
    }

    public void Delete(string name)
    {
        lock (_lock)
        {
            if (!IsSaved(name))
                ThrowIfInFile(Get(name).Name);
            _table.DeleteSaved(name);
            _saved = _saved.Remove(name);
            _unusable = _unusable.Remove(name);
            if (!IsInFile(name))
                _table.SetPaused(name, false);
        }
    }

    /// <summary>The runs that fall due while a schedule is paused are not made up.</summary>
    public void SetPaused(string name, bool isPaused)
    {
        lock (_lock)
        {
            var schedule = Get(name);
            if (!isPaused && IsPaused(schedule))
                _table.SetCheckpoint(name, schedule.Rule, _options.Clock.GetUtcNow());
            _table.SetPaused(name, isPaused);
        }
    }

    private bool IsSaved(string name) => _saved.ContainsKey(name) || _unusable.ContainsKey(name);

    private bool IsInFile(string name) => _settings.Current.Schedules.Exists(each => each.Name == name);

    private void ThrowIfInFile(string name)
    {
        if (IsInFile(name))
            throw new UsageException($"schedule '{name}' is in spiderhost.json, and is changed or deleted only there");
    }
}
