using Chopsim.Numerics.Duals;
using static Chopsim.Numerics.Duals.Real4Math;

namespace Chopsim.Devices.Bsim4;

/// <summary>The channel's thermal noise (tnoimod 0 and 1) and flicker noise (fnoimod 0 and 1), as one-sided densities.</summary>
internal struct ChannelNoise
{
    private Real4 thermal, ntnoi, seriesWeight, chargeArea, bulkFactor, length, rnoia, tnoia, rnoib, tnoib;
    private Real4 noia, noib, noic, carriersPerVolt, cit, thermalVoltage, coxe, fieldLength, em;
    private Real4 numberScale, lengthScale, weakScale, fingers, allFingers, simpleScale, af;
    private Selectors selectors;

    public void Set(int lane, Transistor t)
    {
        selectors = t.Selectors;
        double energy = Physics.Boltzmann * t.Kelvin, noisyLength = t.Leff - 2 * t["lintnoi"];
        if (!(noisyLength > 0))
            throw t.Fault("lintnoi is more than half its effective length");
        thermal.Set(lane, 4 * energy * t.AllFingers);
        ntnoi.Set(lane, Math.Max(0, t["ntnoi"]));
        // Version 4.5 sets the charge of all the fingers against the resistance of one.
        seriesWeight.Set(lane, selectors.IsVersion45 ? t.Fingers : 1);
        chargeArea.Set(lane, t.Size.WeffCV * t.Size.LeffCV);
        bulkFactor.Set(lane, IntrinsicCharge.BulkFactor(t));
        length.Set(lane, t.Leff);
        rnoia.Set(lane, t["rnoia"]);
        tnoia.Set(lane, Math.Max(0, t["tnoia"]) * t.Leff);
        rnoib.Set(lane, t["rnoib"]);
        tnoib.Set(lane, Math.Max(0, t["tnoib"]) * t.Leff);

        // The trap densities' unit brings the factor 1e10.
        double scale = energy * t.AllFingers / 1e10, charge = Physics.ElementaryCharge;
        noia.Set(lane, t["noia"]);
        noib.Set(lane, t["noib"]);
        noic.Set(lane, t["noic"]);
        carriersPerVolt.Set(lane, t.Coxe / charge);
        cit.Set(lane, t["cit"]);
        thermalVoltage.Set(lane, t.ThermalVoltage);
        coxe.Set(lane, t.Coxe);
        fieldLength.Set(lane, t.DrainFieldLength);
        em.Set(lane, t["em"]);
        numberScale.Set(lane, scale * charge * charge / (t.Coxe * noisyLength * noisyLength));
        lengthScale.Set(lane, scale / (t.Weff * noisyLength * noisyLength));
        weakScale.Set(lane, scale * t["noia"] / (t.Weff * t.Leff));
        fingers.Set(lane, t.Fingers);
        allFingers.Set(lane, t.AllFingers);
        simpleScale.Set(lane, t.Element.Multiplicity * t["kf"] / (t.Coxe * t.Leff * t.Leff));
        af.Set(lane, t["af"]);
    }

    /// <summary>A²/Hz between drain and source.</summary>
    public readonly Real4 Thermal(in ChannelState c) => thermal * (selectors.TnoiMod == 0 ? ChargeBased(c) : Holistic(c));

    /// <summary>
    /// The conductance whose thermal noise a series conductance carries. The holistic model moves part of the channel's
    /// noise there, in the lanes where it is at the source; version 4.5 divides by the factor instead of multiplying.
    /// </summary>
    public readonly Real4 Series(in ChannelState c, Real4 conductance, Real4 isSource)
    {
        if (selectors.TnoiMod == 0)
            return conductance;
        Real4 theta = Partition(c).Theta;
        Real4 factor = 1 + ((theta * theta * conductance / (allFingers * Max(c.Conductance.Value, 1e-9))) & isSource);
        return selectors.IsVersion45 ? conductance / factor : conductance * factor;
    }

    /// <summary>A²/Hz at 1 Hz.</summary>
    public readonly Real4 Flicker(in ChannelState c)
    {
        Real4 current = Abs(c.Ids.Value);
        if (selectors.FnoiMod == 0)
            return (simpleScale * Exp(af * Log(Max(fingers * current, 1e-100)))) & (current > 0);

        // Carriers per m² at the source, lost on the way to the drain, and at the edge of inversion.
        Real4 atSource = carriersPerVolt * c.Vgsteff.Value, lost = atSource * c.Abulk.Value * c.Vdseff.Value / c.Drive.Value;
        Real4 atDrain = atSource - lost;
        Real4 edge = thermalVoltage / Physics.ElementaryCharge * (coxe + c.DepletionCapacitance.Value + cit);
        Real4 pinched = atDrain + edge;
        Real4 traps = noia * LogOnePlus(lost / pinched) + lost * (noib + 0.5 * noic * (atSource + atDrain));
        Real4 shortening = fieldLength * Log(Max((c.Excess.Value / fieldLength + em) * length / c.EsatL.Value, 1)) & (em > 0);
        Real4 strong = numberScale * current * c.Mobility.Value / c.AbulkWithoutKeta * traps
            + lengthScale * current * current * shortening * (noia + atDrain * (noib + noic * atDrain)) / (pinched * pinched);
        Real4 weak = weakScale * current * current / (edge * edge);
        return (strong / (strong + weak) * weak) & (strong > 0) & (weak > 0);
    }

    // The conductance of the whole inversion charge, in series with Rds.
    private readonly Real4 ChargeBased(in ChannelState c)
    {
        Real4 abulk = bulkFactor * c.Abulk0.Value;
        Real4 fall = abulk * Saturation.LevelOff(c.Vds, c.Vgsteff.Value / abulk, All(0.02)).Value;
        Real4 mean = c.Vgsteff.Value - 0.5 * fall;
        Real4 mobileCharge = c.Mobility.Value * c.Coxeff.Value * chargeArea * (mean + fall * fall / (12 * mean));
        return ntnoi * mobileCharge / (length * length + mobileCharge * seriesWeight * c.Rds.Value);
    }

    private readonly Real4 Holistic(in ChannelState c)
    {
        (Real4 beta, Real4 theta) = Partition(c);
        Real4 transconductance = c.Ids.Dx + c.Ids.Dz;
        Real4 whole = beta * transconductance + c.Ids.Dy, referred = theta * (transconductance + c.Ids.Dy);
        // Version 4.5 does not limit θ, so that the density would turn negative. It gets the floor that the limit implies.
        Real4 density = whole * whole - referred * referred, least = (1 - 0.9 * 0.9) * whole * whole;
        return Select(density > least, density, least) / c.Conductance.Value;
    }

    private readonly (Real4 Beta, Real4 Theta) Partition(in ChannelState c)
    {
        Real4 heating = c.Vgsteff.Value / c.EsatL.Value;
        Real4 beta = rnoia * (1 + tnoia * heating * heating), theta = rnoib * (1 + tnoib * heating * heating);
        Real4 limit = 0.9 * Min(beta, 1);
        return (beta, selectors.IsVersion45 ? theta : Select(theta < limit, theta, limit));
    }
}
